/** Runs the passes over a whole design, in the order that the back ends rely on. */
import { copyDesign } from '../ir/copy.js';
import { type Design, designOf } from '../ir/design.js';
import { DesignError, failAt } from '../ir/diagnostics.js';
import { Reporter } from '../ir/lints.js';
import { RtlNetlist } from '../ir/netlist.js';
import { suggest } from '../ir/suggest.js';
import { checkLoops } from './checks/comb-loop.js';
import { checkLatches } from './checks/latch.js';
import { extractPartDrivers } from './extract-part-drivers.js';
import { fillEnclosure } from './fill-enclosure.js';
import { markVisibility } from './mark-visibility.js';
import { mergeProcesses } from './merge-processes.js';
import { definePass, type Options, type Pass } from './pass.js';
import { removeUnconnected } from './remove-unconnected.js';
import { statementsToProcesses } from './statements-to-processes.js';

/** Run to a fixed point on a design that has passed the checks. */
const optimizingPasses: readonly Pass[] = [];

const loweringPasses: readonly Pass[] = [statementsToProcesses, fillEnclosure, mergeProcesses];

/** The passes that can be chosen by name, in the order in which they run. */
export const builtinPasses: readonly Pass[] = [
  extractPartDrivers,
  removeUnconnected,
  markVisibility,
  ...optimizingPasses,
  ...loweringPasses,
];

function chosenPasses({ passes }: Options): Pass[] | undefined {
  if (passes !== undefined && !Array.isArray(passes))
    failAt([], 'usage', '`passes` is a list of passes or their names');
  return passes?.map((choice) => {
    if (typeof choice !== 'string') return definePass(choice);
    const names = builtinPasses.map(({ name }) => name);
    const pass = builtinPasses.find(({ name }) => name === choice);
    return pass ?? failAt([], 'usage', `there is no pass \`${choice}\``, suggest(choice, names));
  });
}

class Pipeline {
  constructor(
    readonly top: RtlNetlist,
    readonly options: Options,
    readonly reporter: Reporter,
  ) {}

  /** Runs a pass on every module that is still in the design, and returns whether it changed any. */
  sweep(pass: Pass): boolean {
    const { options, reporter } = this;
    const design = designOf(this.top);
    let changed = false;
    for (const netlist of design.modules) {
      if (netlist.blackBox) continue;
      if (pass.run(netlist, { options, design, report: (finding) => reporter.report(finding, netlist) }))
        changed = true;
    }
    return changed;
  }

  /** Runs passes in turn until one reports an error, and returns whether any changed anything. */
  run(passes: readonly Pass[]): boolean {
    let changed = false;
    for (const pass of passes) {
      changed = this.sweep(pass) || changed;
      this.#stopOnError();
    }
    return changed;
  }

  /** Runs every check on every module before it stops, so that the user sees all errors at once. */
  check(): void {
    this.sweep(extractPartDrivers);
    this.sweep(removeUnconnected);
    const before = designOf(this.top).modules.map((netlist) => ({ netlist, statements: netlist.statements }));
    this.sweep(markVisibility);
    // An assignment that was dropped may have been the last to read something.
    if (before.some(({ netlist, statements }) => netlist.statements !== statements)) this.sweep(removeUnconnected);
    this.sweep(checkLatches);
    this.sweep(checkLoops);
    this.#stopOnError();
  }

  #stopOnError(): void {
    if (this.reporter.failed) throw new DesignError(this.reporter.diagnostics);
  }
}

/**
 * Checks, optimises and lowers a design in place, into the form that `docs/passes.md` promises to back ends.
 * If an error is reported, it throws one `DesignError` with all diagnostics.
 */
export function runPasses(top: RtlNetlist, options: Options, reporter: Reporter): Design {
  const chosen = chosenPasses(options);
  const pipeline = new Pipeline(top, options, reporter);
  pipeline.check();
  if (chosen) {
    pipeline.run(chosen);
    // A user's pass may leave any valid netlist behind.
    pipeline.check();
  } else if (options.optimize !== false) {
    let changed = true;
    while (changed) changed = pipeline.run(optimizingPasses);
  }
  pipeline.run(loweringPasses);
  return designOf(top);
}

/**
 * Returns a checked and optimised copy of a design; with `options.passes`, a copy on which just those have run.
 * A design with errors throws one `DesignError` that carries all its diagnostics.
 */
export function optimize(netlist: RtlNetlist, options: Options = {}): RtlNetlist {
  if (!(netlist instanceof RtlNetlist)) failAt([], 'usage', '`optimize` needs an `RtlNetlist`');
  const reporter = new Reporter(options);
  const chosen = chosenPasses(options);
  const top = copyDesign(netlist);
  if (chosen) new Pipeline(top, options, reporter).run(chosen);
  else runPasses(top, options, reporter);
  return top;
}
