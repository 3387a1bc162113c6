/**
 * Merges processes that have the same clock and resets, and combinational processes that test the same conditions.
 *
 *     process a (rising clk) { if (en) a.next = x }        process a_b (rising clk) {
 *     process b (rising clk) { if (en) b.next = a }   =>     if (en) { a.next = x; b.next = a }
 *                                                          }
 */
import { clockingKey } from '../ir/core/cells.js';
import { forEachRead } from '../ir/core/nodes.js';
import { isChoice, type Process, targetsOf } from '../ir/core/statements.js';
import type { Design } from '../ir/design/design.js';
import type { RtlNetlist } from '../ir/netlist.js';
import { groupBy } from '../ir/support/collections.js';
import type { Junction, Sources, Vertex } from './analysis/dependencies.js';
import { compatibleGroups, groupingSources } from './analysis/grouping.js';
import { fuse, structureOf } from './edits/fuse.js';
import { processOf } from './edits/process.js';
import { updateVisibility } from './edits/visibility.js';
import { definePass, type PassContext } from './pass.js';

interface ProcessVertex extends Junction {
  readonly origin: Process;
}

/** Equal for processes that may merge. For a process that must not merge, the key is the process itself. */
function mergeKey(process: Process): string | Process {
  const targets = [...targetsOf(process.body)];
  if (targets.length === 0 || targets.some(({ drivers }) => drivers.length > 1)) return process;
  if (process.clocking) return clockingKey(process.clocking);
  const choices = process.body.filter(isChoice);
  if (choices.length === 0) return process;
  return `${targets.some(({ latch }) => latch) ? 'latch' : 'wire'} ${choices.map(structureOf).join(';')}`;
}

function candidatesAmong(processes: readonly Process[]): Process[][] {
  return groupBy(processes, mergeKey).filter(({ length }) => length > 1);
}

function processesOf({ statements }: RtlNetlist, clocked: boolean): Process[] {
  return statements.filter((each) => each.kind === 'process').filter(({ clocking }) => Boolean(clocking) === clocked);
}

/** The combinational processes that can merge without reading their own outputs or closing a cycle. */
function combinationalGroups(netlist: RtlNetlist, design: Design): Process[][] {
  const processes = processesOf(netlist, false);
  const candidates = candidatesAmong(processes);
  if (candidates.length === 0) return [];
  const bySignal = groupingSources(netlist, design);
  const vertices = new Map<Process, ProcessVertex>();
  const drivers = new Map<Vertex, readonly Vertex[]>();
  for (const origin of processes) {
    const targets = [...targetsOf(origin.body)];
    const sources = targets.flatMap((target) => bySignal(target));
    for (const statement of origin.body) forEachRead(statement, (signal) => sources.push(signal));
    const vertex = { origin, sources };
    vertices.set(origin, vertex);
    for (const target of targets) drivers.set(target, [vertex]);
  }
  const byProcess: Sources = (vertex) => drivers.get(vertex) ?? bySignal(vertex);
  const wanted = candidates.map((group) => group.flatMap((process) => vertices.get(process) ?? []));
  return compatibleGroups(wanted, byProcess, netlist, design).map((group) => group.map(({ origin }) => origin));
}

/** Puts one process in the place of each group's first, and returns whether there was any group. */
function merge(netlist: RtlNetlist, groups: readonly (readonly Process[])[]): boolean {
  for (const group of groups) {
    const [first, ...others] = group;
    for (const process of others) netlist.removeStatement(process);
    netlist.replaceStatement(first, processOf(fuse(group.map(({ body }) => body)), first.clocking));
  }
  return groups.length > 0;
}

function run(netlist: RtlNetlist, { design }: PassContext): boolean {
  let changed = merge(netlist, candidatesAmong(processesOf(netlist, true)));
  // Cycles are broken greedily, so two groups of one round may still fit together in the next.
  while (merge(netlist, combinationalGroups(netlist, design))) changed = true;
  if (changed) updateVisibility(netlist);
  return changed;
}

/** Joins the processes of one clock and reset, and combinational ones of one branch structure. */
export const mergeProcesses = definePass({
  name: 'merge-processes',
  description: 'Merges processes of one clock and reset, and combinational processes of one branch structure',
  run,
});
