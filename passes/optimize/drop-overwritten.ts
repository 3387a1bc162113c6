/**
 * Drops the assignments that later ones overwrite on every path, as happens once branches have been pruned.
 *
 *     x = 0; if (c) x = a; else x = b    =>    if (c) x = a; else x = b
 */
import { Parts } from '../analysis/parts.js';
import { checkLatches } from '../checks/latch.js';
import { rewriteBySurvival } from '../edits/overwritten.js';
import { replaceIfChanged } from '../edits/prune.js';
import { definePass, type Pass } from '../pass.js';
import { tidyUp } from './edits.js';

export const dropOverwritten: Pass = definePass({
  name: 'drop-overwritten',
  description: 'Drops assignments that never show, and unmarks latches that no longer hold',
  run(netlist, context) {
    const { statements } = netlist;
    const rewritten = rewriteBySurvival(statements, new Parts(netlist), (write, { surviving }) =>
      surviving.length > 0 ? [write] : [],
    );
    const changed =
      statements.filter((statement, at) => replaceIfChanged(netlist, statement, rewritten[at])).length > 0;
    if (changed) tidyUp(netlist);
    return (netlist.signals.some(({ latch }) => latch) && checkLatches.run(netlist, context)) || changed;
  },
});
