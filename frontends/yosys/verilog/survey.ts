/**
 * Lists the modules of the sources, with their parameters and instances. It reads Yosys's dump of the syntax tree, so
 * nothing has to be elaborated.
 */
import type { Span } from '../../../ir/support/diagnostics.js';
import type { Outline } from '../../top.js';
import type { Stage } from './stage.js';

/** A parameter that an instance of the module `type` sets by name. */
interface Override {
  readonly type: string;
  readonly parameter: string;
  spans(): Span[];
}

export interface SourceModule extends Outline {
  readonly children: Set<string>;
  readonly parameters: string[];
  readonly overrides: Override[];
  /** The line of each net and variable. */
  readonly wires: Map<string, () => Span[]>;
  spans(): Span[];
  blackBox: boolean;
  marked: boolean;
}

const node =
  /^( +)(?:AST_(MODULE|CELL|CELLTYPE|PARAMETER|PARASET|WIRE) <(.*?):(\d+)[^>\n]*>.*? str='(?:\$abstract)?\\(\S*)'|ATTR \\(top|blackbox):)/gm;

/** Reads the log of `read_verilog -defer -dump_ast1`. */
export function surveyOf(log: string, stage: Stage): SourceModule[] {
  const modules: SourceModule[] = [];
  let memberIndent = '';
  let instance = { type: '', spans: (): Span[] => [] };
  for (const [, indent, kind, file, line, name, attribute] of log.matchAll(node)) {
    const spans = (): Span[] => stage.spans(file, Number(line));
    if (kind === 'MODULE') {
      memberIndent = `${indent}  `;
      modules.push({
        name,
        spans,
        children: new Set(),
        parameters: [],
        overrides: [],
        wires: new Map(),
        blackBox: false,
        marked: false,
      });
    }
    const module = modules.at(-1);
    if (!module) continue;
    if (kind === 'CELL') instance = { type: '', spans };
    else if (kind === 'CELLTYPE') {
      instance.type = name;
      module.children.add(name);
    } else if (kind === 'PARASET') module.overrides.push({ ...instance, parameter: name });
    else if (kind === 'WIRE') module.wires.set(name, spans);
    else if (kind === 'PARAMETER' && indent === memberIndent) module.parameters.push(name);
    else if (attribute && indent === memberIndent) module[attribute === 'top' ? 'marked' : 'blackBox'] = true;
  }
  return modules;
}
