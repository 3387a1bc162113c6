/** What the sources declare, read from Yosys's syntax tree before anything is elaborated. */
import type { Span } from '../../ir/diagnostics.js';
import type { Outline } from '../top.js';
import type { Stage } from './stage.js';

export interface SourceModule extends Outline {
  readonly children: Set<string>;
  readonly parameters: string[];
  /** Where each instance is, found on demand. */
  readonly instances: Map<string, () => Span[]>;
  readonly spans: () => Span[];
  blackBox: boolean;
  marked: boolean;
}

const node =
  /^( +)(?:AST_(MODULE|CELL|CELLTYPE|PARAMETER) <(.*?):(\d+)[^>\n]*>.*? str='(?:\$abstract)?\\(\S*)'|ATTR \\(top|blackbox):)/gm;

/** Reads the log of `read_verilog -defer -dump_ast1`. */
export function surveyOf(log: string, stage: Stage): SourceModule[] {
  const modules: SourceModule[] = [];
  let memberIndent = '';
  for (const [, indent, kind, file, line, name, attribute] of log.matchAll(node)) {
    const spans = (): Span[] => stage.spans(file, Number(line));
    const module = modules.at(-1);
    if (kind === 'MODULE') {
      memberIndent = `${indent}  `;
      modules.push({
        name,
        spans,
        children: new Set(),
        parameters: [],
        instances: new Map(),
        blackBox: false,
        marked: false,
      });
    } else if (kind === 'CELLTYPE') module?.children.add(name);
    else if (kind === 'CELL') module?.instances.set(name, spans);
    else if (module && indent === memberIndent) {
      if (kind === 'PARAMETER') module.parameters.push(name);
      else module[attribute === 'top' ? 'marked' : 'blackBox'] = true;
    }
  }
  return modules;
}
