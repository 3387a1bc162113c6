/** Runs the passes on a design and hands the result to a back end. */
import { copyDesign } from '../ir/design/copy.js';
import { Reporter } from '../ir/lints/reporter.js';
import type { RtlNetlist } from '../ir/netlist.js';
import { DesignError, type Diagnostic, failAt } from '../ir/support/diagnostics.js';
import { suggest } from '../ir/support/suggest.js';
import { type Observer, runPasses } from '../passes/pipeline.js';
import { optionsFor } from '../passes/plugin-options.js';
import { type Backend, defineBackend, type Files } from './backend.js';
import { builtinBackends } from './builtin.js';
import { reportUnsupported } from './features.js';
import { type Context, checkOptionNames, type Options } from './options.js';

export interface Emitted {
  /** The whole output. Where there are several files, their texts one after another. */
  readonly text: string;
  /** The output by file name. A single text is named after the top module. */
  readonly files: Files;
  /** The warnings and notes of the run. */
  readonly diagnostics: readonly Diagnostic[];
}

export function backendNamed(name: string, backends: readonly Backend[] = builtinBackends): Backend {
  const names = backends.map((backend) => backend.name);
  return backends[names.indexOf(name)] ?? failAt([], 'usage', `there is no back end \`${name}\``, suggest(name, names));
}

/** The back end with the longest extension that ends the path. */
export function backendForFile(path: string, backends: readonly Backend[] = builtinBackends): Backend | undefined {
  const matches = backends.flatMap((backend) =>
    backend.extensions
      .filter((each) => path.toLowerCase().endsWith(each.toLowerCase()))
      .map(({ length }) => ({ backend, length })),
  );
  return matches.sort((left, right) => right.length - left.length).at(0)?.backend;
}

function isOutput(output: ReturnType<Backend['emit']> | undefined): boolean {
  if (typeof output === 'string') return true;
  const files: unknown = output?.files;
  return typeof files === 'object' && files !== null && Object.values(files).every((text) => typeof text === 'string');
}

/** As {@link emit}, but the passes edit the design itself. */
export function emitInPlace(
  top: RtlNetlist,
  choice: string | Backend,
  options: Options,
  reporter: Reporter,
  observer?: Observer,
): Emitted {
  const backend = typeof choice === 'string' ? backendNamed(choice) : defineBackend(choice);
  if (top.blackBox) failAt([], 'black-box', `\`${top.name}\` is a black box, so there is nothing to emit`);
  const design = runPasses(top, options, reporter, observer, backend);
  const context: Context = { options: optionsFor(backend, options), design, report: (each) => reporter.report(each) };
  reportUnsupported(backend.name, backend.unsupported, context);
  if (reporter.failed) throw new DesignError(reporter.diagnostics);
  const output = backend.emit(design, context);
  if (reporter.failed) throw new DesignError(reporter.diagnostics);
  if (!isOutput(output))
    failAt(
      [],
      'plugin',
      `the back end \`${backend.name}\` must return a string, or \`{ files }\` with a string for each name`,
    );
  const { diagnostics } = reporter;
  if (typeof output !== 'string')
    return { text: Object.values(output.files).join('\n'), files: output.files, diagnostics };
  const fileName = top.name.replace(/[^\w-]/g, '_') + (backend.extensions.at(0) ?? '');
  return { text: output, files: { [fileName]: output }, diagnostics };
}

/**
 * Checks, optimises and prints a copy of a design. `backend` is a back end, or the name of a built-in one.
 * A design with errors throws one {@link DesignError} with all its diagnostics.
 */
export function emit(netlist: RtlNetlist, backend: string | Backend, options: Options = {}): Emitted {
  if (typeof backend === 'string') checkOptionNames(options);
  return emitInPlace(copyDesign(netlist), backend, options, new Reporter(options));
}
