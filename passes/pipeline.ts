/** Runs the passes over a whole design, in the order that the back ends rely on. */

import { copyDesign } from '../ir/design/copy.js';
import { type Design, designOf } from '../ir/design/design.js';
import { type LintOptions, Reporter } from '../ir/lints/reporter.js';
import type { RtlNetlist } from '../ir/netlist.js';
import { DesignError, type Diagnostic, failAt } from '../ir/support/diagnostics.js';
import { suggest } from '../ir/support/suggest.js';
import { BitNames } from './checks/bit-names.js';
import { loopCheck } from './checks/comb-loop.js';
import { checkLatches } from './checks/latch.js';
import { lintDesign } from './checks/lints.js';
import { checkUnassigned } from './checks/unassigned.js';
import { extractPartDrivers } from './extract-part-drivers.js';
import { fillEnclosure } from './fill-enclosure.js';
import { markVisibility } from './mark-visibility.js';
import { mergeProcesses } from './merge-processes.js';
import { flatten } from './optimize/hierarchy/flatten.js';
import { designWide, stages, unaffectedByGrouping } from './optimize/stages.js';
import { definePass, type Pass, type PassOptions } from './pass.js';
import { type Configurable, checkPluginValues, optionsFor } from './plugin-options.js';
import { removeUnconnected } from './remove-unconnected.js';
import { statementsToProcesses } from './statements-to-processes.js';

const loweringPasses: readonly Pass[] = [statementsToProcesses, fillEnclosure, mergeProcesses];

/** Unless one of these makes a signal, it only groups the same assignments into other statements. */
const groupingPasses: ReadonlySet<Pass> = new Set([statementsToProcesses, mergeProcesses]);

/** The passes that can be chosen by name, in the order in which they run. */
export const builtinPasses: readonly Pass[] = [
  ...new Set([extractPartDrivers, removeUnconnected, markVisibility, flatten, ...stages.flat(), ...loweringPasses]),
];

/**
 * Real designs reach a fixed point within a few dozen rounds. After an early stop the design is still correct, but may
 * not be the smallest.
 */
const mostRounds = 200;

/** Wraps each run of a pass on a module, for statistics, dumps and progress. It must call `run` once and return its result. */
export type Observer = (pass: Pass, netlist: RtlNetlist, run: () => boolean) => boolean;

export function passNamed(name: string, extra: readonly Pass[] = []): Pass {
  const passes = [...builtinPasses, ...extra];
  const names = passes.map((pass) => pass.name);
  return passes[names.indexOf(name)] ?? failAt([], 'usage', `there is no pass \`${name}\``, suggest(name, names));
}

function chosenPasses({ passes, plugin }: PassOptions, backend?: Configurable): Pass[] | undefined {
  if (passes !== undefined && !Array.isArray(passes))
    failAt([], 'usage', '`passes` is a list of passes or their names');
  const chosen = passes?.map((choice) => (typeof choice === 'string' ? passNamed(choice) : definePass(choice)));
  checkPluginValues(plugin, [...(chosen ?? []), ...(backend ? [backend] : [])]);
  return chosen;
}

class Pipeline {
  /** For each module, the passes that found nothing to do since it last changed. */
  readonly #idle = new Map<RtlNetlist, Set<Pass>>();
  #rounds = 0;

  constructor(
    readonly top: RtlNetlist,
    readonly options: PassOptions,
    readonly reporter: Reporter,
    readonly observer: Observer = (_pass, _netlist, run) => run(),
  ) {}

  /** Runs a pass on every module that is still in the design, and returns whether it changed any. */
  #sweep(pass: Pass, skipIdle = false): boolean {
    const options = optionsFor(pass, this.options);
    const { reporter } = this;
    const design = designOf(this.top);
    const wide = designWide.has(pass);
    let changed = false;
    for (const netlist of wide ? [design.top] : design.modules) {
      const idle = this.#idle.get(netlist) ?? new Set<Pass>();
      if (netlist.blackBox || (skipIdle && idle.has(pass))) continue;
      const run = (): boolean => {
        const result: unknown = pass.run(netlist, {
          options,
          design,
          report: (finding) => reporter.report(finding, netlist),
        });
        if (result instanceof Promise)
          failAt([], 'plugin', `the pass \`${pass.name}\` is asynchronous, which a pass cannot be`);
        return Boolean(result);
      };
      const { idLimit } = netlist;
      if (this.observer(pass, netlist, run)) {
        changed = true;
        if (wide) this.#idle.clear();
        else if (groupingPasses.has(pass) && netlist.idLimit === idLimit)
          this.#idle.set(netlist, new Set([...idle].filter((each) => unaffectedByGrouping.has(each))));
        else this.#idle.delete(netlist);
      } else if (!wide) this.#idle.set(netlist, idle.add(pass));
    }
    return changed;
  }

  /** Runs passes in turn until one reports an error, and returns whether any changed anything. */
  run(passes: readonly Pass[], skipIdle = false): boolean {
    let changed = false;
    for (const pass of passes) {
      changed = this.#sweep(pass, skipIdle) || changed;
      this.#stopOnError();
    }
    return changed;
  }

  /** Runs every check on every module before it stops, so that the user sees all errors at once. */
  check(asWritten = true): void {
    // The lints see the design before anything is removed from it. Their findings are reported after the more serious
    // ones.
    const findings = asWritten ? lintDesign(designOf(this.top), this.reporter) : [];
    this.#sweep(extractPartDrivers);
    const names = new Map(designOf(this.top).modules.map((netlist) => [netlist, new BitNames(netlist)]));
    this.#sweep(removeUnconnected);
    const before = designOf(this.top).modules.map((netlist) => ({ netlist, statements: netlist.statements }));
    this.#sweep(markVisibility);
    // An assignment that was dropped may have been the last to read something.
    if (before.some(({ netlist, statements }) => netlist.statements !== statements)) this.#sweep(removeUnconnected);
    if (asWritten) this.#sweep(checkUnassigned);
    this.#sweep(checkLatches);
    this.#sweep(loopCheck(names));
    for (const [finding, netlist] of findings) this.reporter.report(finding, netlist);
    this.#stopOnError();
  }

  /** Runs the optimising passes until none finds anything, and returns whether any did. */
  optimize(): boolean {
    const start = this.#rounds;
    for (let stage = 0; stage < stages.length && this.#rounds < mostRounds; stage++) {
      if (!this.run(stages[stage], true)) continue;
      this.#rounds++;
      stage = -1;
    }
    return this.#rounds > start;
  }

  #stopOnError(): void {
    if (this.reporter.failed) throw new DesignError(this.reporter.diagnostics);
  }
}

/**
 * Checks, optimises and lowers a design in place, into the form that `docs/passes.md` promises to back ends.
 * If an error is reported, it throws one `DesignError` with all diagnostics.
 */
export function runPasses(
  top: RtlNetlist,
  options: PassOptions,
  reporter: Reporter,
  observer?: Observer,
  backend?: Configurable,
): Design {
  const chosen = chosenPasses(options, backend);
  const pipeline = new Pipeline(top, options, reporter, observer);
  pipeline.check();
  if (options.flatten) pipeline.run([flatten, removeUnconnected]);
  if (chosen) {
    pipeline.run(chosen);
    // A user's pass may leave any valid netlist behind.
    pipeline.check(false);
  }
  const optimizing = !chosen && options.optimize !== false;
  if (optimizing) pipeline.optimize();
  // Lowering spells out defaults and joins statements, which can give the optimiser more to do.
  while (pipeline.run(loweringPasses) && optimizing && pipeline.optimize());
  return designOf(top);
}

/** Runs only the checks, in place. If an error is reported, it throws one `DesignError` with all diagnostics. */
export function runChecks(top: RtlNetlist, options: PassOptions, reporter: Reporter): void {
  new Pipeline(top, options, reporter).check();
}

/** Checks a design without changing it, and returns all its errors and warnings. A faulty design does not throw. */
export function diagnosticsOf(netlist: RtlNetlist, options: LintOptions = {}): readonly Diagnostic[] {
  const reporter = new Reporter(options);
  try {
    runChecks(copyDesign(netlist), options, reporter);
    return reporter.diagnostics;
  } catch (error) {
    if (!(error instanceof DesignError)) throw error;
    return [...new Set([...reporter.diagnostics, ...error.diagnostics])];
  }
}

/** A checked and optimised copy of a design; with `options.passes`, a copy on which just those have run. */
export function optimizedCopy(
  netlist: RtlNetlist,
  options: PassOptions,
): { top: RtlNetlist; diagnostics: readonly Diagnostic[] } {
  const reporter = new Reporter(options);
  const chosen = chosenPasses(options);
  const top = copyDesign(netlist);
  if (chosen) new Pipeline(top, options, reporter).run(options.flatten ? [flatten, ...chosen] : chosen);
  else runPasses(top, options, reporter);
  return { top, diagnostics: reporter.diagnostics };
}
