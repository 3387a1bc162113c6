/** The public entry points to the passes. They accept the back ends' options too, so that one object serves a whole flow. */
import { checkOptionNames, type Options, type Pass } from './backends/options.js';
import type { LintOptions } from './ir/lints/reporter.js';
import { RtlNetlist } from './ir/netlist.js';
import { type Diagnostic, failAt } from './ir/support/diagnostics.js';
import { definePass as checkPass } from './passes/pass.js';
import { diagnosticsOf, optimizedCopy } from './passes/pipeline.js';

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
