/** The interface of a pass, and the options that control which passes run. */
import type { Design } from '../ir/design/design.js';
import type { Finding, LintOptions } from '../ir/lints/reporter.js';
import type { RtlNetlist } from '../ir/netlist.js';
import { failAt } from '../ir/support/diagnostics.js';
import { type Configurable, checkDeclaredOptions, type PluginValues } from './plugin-options.js';

/** What steers the passes. */
export interface PassOptions<P = Pass> extends LintOptions {
  /** `false` leaves out the optimising passes, as `-O0` does. */
  readonly optimize?: boolean;
  /**
   * Passes to run in this order, as objects or by the names of built-in ones. `optimize` runs nothing else. `emit` runs
   * them in place of the optimising passes, amid those that every back end needs.
   */
  readonly passes?: readonly (string | P)[];
  /** Values for the options that the run's back end and passes declare for themselves. */
  readonly plugin?: PluginValues;
  /** Replace instances by the contents of their modules. */
  readonly flatten?: boolean;
}

export const passOptionNames: readonly (keyof PassOptions)[] = [
  'lints',
  'capLints',
  'optimize',
  'passes',
  'plugin',
  'flatten',
];

/** What a pass has at hand. */
export interface PassContext {
  readonly options: PassOptions;
  readonly design: Design;
  report(finding: Finding): void;
}

export interface Pass extends Configurable {
  readonly description: string;
  /** Edits one module in place and returns whether anything changed. Children are run before their parents. */
  run(netlist: RtlNetlist, context: PassContext): boolean;
}

/** Checks the shape of a pass and returns it. */
export function definePass(pass: Pass): Pass {
  if (typeof pass?.name !== 'string' || typeof pass.description !== 'string' || typeof pass.run !== 'function') {
    failAt([], 'plugin', 'a pass needs a `name`, a `description` and a `run` function');
  }
  checkDeclaredOptions(pass);
  return pass;
}
