/** Runs the lints that look at a design as its author wrote it. They do not change the design. */

import type { Design } from '../../ir/design/design.js';
import type { Finding, Reporter } from '../../ir/lints/reporter.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import { clockCrossings } from './clock-crossing.js';
import { constantComparisons } from './constant-comparison.js';
import { importedLatches } from './latch.js';
import { missingDocs, missingResets } from './missing.js';
import { unreachableBranches } from './unreachable-branch.js';
import { unreachableStates } from './unreachable-state.js';
import { unusedInputs, unusedSignals } from './unused.js';

const moduleLints: Readonly<Record<string, (netlist: RtlNetlist) => Finding[]>> = {
  latch: importedLatches,
  'unused-input': unusedInputs,
  'unused-signal': unusedSignals,
  'unreachable-branch': unreachableBranches,
  'constant-comparison': constantComparisons,
  'unreachable-state': unreachableStates,
  'missing-reset': missingResets,
  'missing-docs': missingDocs,
};

/** Each finding with the module whose levels apply to it. A lint that is allowed everywhere is not run. */
export function lintDesign(design: Design, reporter: Reporter): (readonly [Finding, RtlNetlist])[] {
  const findings: (readonly [Finding, RtlNetlist])[] = [];
  let crossings = false;
  for (const netlist of design.modules) {
    if (netlist.blackBox) continue;
    const owners = [...netlist.signals.filter(({ lints }) => lints), ...netlist.memories];
    const isWanted = (code: string): boolean =>
      reporter.shows(code, netlist) || owners.some(({ lints }) => lints && reporter.shows(code, netlist, lints));
    crossings ||= isWanted('clock-crossing');
    for (const [code, lint] of Object.entries(moduleLints)) {
      if (isWanted(code)) for (const finding of lint(netlist)) findings.push([finding, netlist]);
    }
  }
  return crossings ? [...clockCrossings(design), ...findings] : findings;
}
