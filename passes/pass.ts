import { checkOptions } from '../ir/builder/declare.js';
import type { Design } from '../ir/design/design.js';
import type { Finding, LintOptions } from '../ir/lints/reporter.js';
import type { RtlNetlist } from '../ir/netlist.js';
import { failAt } from '../ir/support/diagnostics.js';
import { type Configurable, checkDeclaredOptions, type PluginValues } from './plugin-options.js';

/** What steers the passes and back ends. */
export interface Options extends LintOptions {
  /** `false` leaves out the optimising passes, as `-O0` does. */
  readonly optimize?: boolean;
  /**
   * Passes to run in this order, as objects or by the names of built-in ones. `optimize` runs nothing else. `emit` runs
   * them in place of the optimising passes, amid those that every back end needs.
   */
  readonly passes?: readonly (string | Pass)[];
  /** Values for the options that the run's back end and passes declare for themselves. */
  readonly plugin?: PluginValues;
  /** Replace instances by the contents of their modules. */
  readonly flatten?: boolean;
  /** Note in comments where each part of the HDL came from. */
  readonly sourceLines?: boolean;
  /** `false` leaves the power-up values of registers out of the HDL, for ASIC flows. */
  readonly powerUpValues?: boolean;
  /** Write VHDL-93, not VHDL-2008. */
  readonly vhdl93?: boolean;
  /** Write one HDL file for each module, and `TOP.f`, which lists them children first. */
  readonly split?: boolean;
  /** Have `dot` draw the tree of modules, not the top module's logic. */
  readonly hierarchy?: boolean;
}

const optionNames: readonly (keyof Options)[] = [
  'lints',
  'capLints',
  'optimize',
  'passes',
  'plugin',
  'flatten',
  'sourceLines',
  'powerUpValues',
  'vhdl93',
  'split',
  'hierarchy',
];

/** A misspelt option would give other hardware in silence. A user's own pass may read options of any name. */
export function checkOptionNames(options: Options, others: readonly string[] = []): void {
  const ownPass = Array.isArray(options?.passes) && options.passes.some((pass) => typeof pass !== 'string');
  if (!ownPass) checkOptions(options, [...optionNames, ...others]);
}

/** What a pass or back end has at hand. */
export interface Context {
  readonly options: Options;
  readonly design: Design;
  report(finding: Finding): void;
}

export interface Pass extends Configurable {
  readonly description: string;
  /** Edits one module in place and returns whether anything changed. Children are run before their parents. */
  run(netlist: RtlNetlist, context: Context): boolean;
}

/** Checks the shape of a pass and returns it. */
export function definePass(pass: Pass): Pass {
  if (typeof pass?.name !== 'string' || typeof pass.description !== 'string' || typeof pass.run !== 'function') {
    failAt([], 'plugin', 'a pass needs a `name`, a `description` and a `run` function');
  }
  checkDeclaredOptions(pass);
  return pass;
}
