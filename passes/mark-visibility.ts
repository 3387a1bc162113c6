/**
 * Checks the drivers of each signal, drops assignments that are always overwritten, and marks shared results as
 * visible.
 *
 *     x = a                          (reported: the next line overwrites it)
 *     x = (a + b) & c     =>     x = sum & c     `sum` joins two statements and is visible;
 *     y = (a + b) | c            y = sum | c     the `&` and the `|` stay hidden
 */

import type { Assignment } from '../ir/core/statements.js';
import type { RtlNetlist } from '../ir/netlist.js';
import { Parts } from './analysis/parts.js';
import { driverConflicts, undrivenWires, wipedAssignments } from './checks/drivers.js';
import { rewriteBySurvival } from './edits/overwritten.js';
import { replaceIfChanged } from './edits/prune.js';
import { updateVisibility } from './edits/visibility.js';
import { definePass, type PassContext } from './pass.js';

function run(netlist: RtlNetlist, context: PassContext): boolean {
  const { statements } = netlist;
  const parts = new Parts(netlist);
  const findings = [...driverConflicts(netlist, parts), ...undrivenWires(netlist)];

  const wiped: [Assignment, Assignment][] = [];
  const rewritten = rewriteBySurvival(statements, parts, (write, { surviving, wipedBy }) => {
    // In Verilog it is usual to give a default that every path overwrites.
    if (wipedBy && write.value.width > 0 && !netlist.imported) wiped.push([write, wipedBy]);
    return surviving.length > 0 ? [write] : [];
  });
  for (const finding of [...findings, ...wipedAssignments(wiped.reverse())]) context.report(finding);

  let changed = false;
  for (const [at, statement] of statements.entries())
    changed = replaceIfChanged(netlist, statement, rewritten[at]) || changed;
  return updateVisibility(netlist) || changed;
}

/** Checks every signal's drivers, drops assignments that are always overwritten, and sets `hidden`. */
export const markVisibility = definePass({
  name: 'mark-visibility',
  description: 'Checks drivers, drops overwritten assignments, and marks the signals that join statements as visible',
  run,
});
