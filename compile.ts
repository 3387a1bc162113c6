/** The public entry points to the passes. They accept the back ends' options too, so that one object serves a whole flow. */
import { checkOptionNames, type Options, type Pass } from './backends/options.js';
import type { LintOptions } from './ir/lints/reporter.js';
import { RtlNetlist } from './ir/netlist.js';
import { type Diagnostic, failAt } from './ir/support/diagnostics.js';
import { extractPartDrivers as extractPartDriversPass } from './passes/extract-part-drivers.js';
import { fillEnclosure as fillEnclosurePass } from './passes/fill-enclosure.js';
import { markVisibility as markVisibilityPass } from './passes/mark-visibility.js';
import { mergeProcesses as mergeProcessesPass } from './passes/merge-processes.js';
import { definePass as checkPass } from './passes/pass.js';
import { diagnosticsOf, optimizedCopy } from './passes/pipeline.js';
import { removeUnconnected as removeUnconnectedPass } from './passes/remove-unconnected.js';
import { statementsToProcesses as statementsToProcessesPass } from './passes/statements-to-processes.js';

/** Checks the shape of a pass and returns it. */
export function definePass(pass: Pass): Pass {
  return checkPass(pass);
}

/** Checks a design without changing it, and returns all its errors and warnings. A faulty design does not throw. */
export function check(netlist: RtlNetlist, options: LintOptions = {}): readonly Diagnostic[] {
  if (!(netlist instanceof RtlNetlist)) failAt([], 'usage', '`check` needs an `RtlNetlist`');
  checkOptionNames(options);
  return diagnosticsOf(netlist, options);
}

/** What steers {@link optimize}. */
export interface OptimizeOptions extends Options {
  /** Receives each warning and note of a run that succeeds. */
  readonly onDiagnostic?: (diagnostic: Diagnostic) => void;
}

/**
 * Returns a checked and optimised copy of a design; with `options.passes`, a copy on which just those have run.
 * A design with errors throws one `DesignError` that carries all its diagnostics.
 */
export function optimize(netlist: RtlNetlist, options: OptimizeOptions = {}): RtlNetlist {
  if (!(netlist instanceof RtlNetlist)) failAt([], 'usage', '`optimize` needs an `RtlNetlist`');
  checkOptionNames(options, ['onDiagnostic']);
  const { top, diagnostics } = optimizedCopy(netlist, options);
  for (const diagnostic of diagnostics) options.onDiagnostic?.(diagnostic);
  return top;
}

// The built-in passes are exported with the public type, whose context has the back ends' options too.

/** Gives each slice of a vector that is written on its own a signal of its own. */
export const extractPartDrivers: Pass = extractPartDriversPass;
/** Makes every default explicit. A register still holds by itself, and a latch stays a latch. */
export const fillEnclosure: Pass = fillEnclosurePass;
/** Checks every signal's drivers, drops assignments that are always overwritten, and sets `hidden`. */
export const markVisibility: Pass = markVisibilityPass;
/** Joins the processes of one clock and reset, and combinational ones of one branch structure. */
export const mergeProcesses: Pass = mergeProcessesPass;
/** Removes all that cannot reach a port, a black box, an assertion or something that is marked to stay. */
export const removeUnconnected: Pass = removeUnconnectedPass;
/** Gives every assigned signal one driver: a continuous assignment or a process. */
export const statementsToProcesses: Pass = statementsToProcessesPass;
