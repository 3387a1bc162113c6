/**
 * Gathers all assignments to a signal into one process. Targets of one `if` or `switch` share a process where they can.
 *
 *     if (c) {                process x (c, a) { if (c) x = a }
 *       x = a                 process y (c, x) { if (c) y = x }      `y` reads `x`, so they are kept apart
 *       y = x          =>     process r (rising clk) { if (c) r.next = y }
 *       r.next = y
 *     }
 */
import { clockingKey } from '../ir/core/cells.js';
import { isStatement, mapCell, mapStatement, type SignalMap } from '../ir/core/nodes.js';
import { assignment, isWhole, type Statement, targetsOf } from '../ir/core/statements.js';
import type { Design } from '../ir/design/design.js';
import { replaceUses } from '../ir/logic/substitute.js';
import type { RtlNetlist } from '../ir/netlist.js';
import type { RtlSignal } from '../ir/signal.js';
import { appendTo, groupBy, sameMembers } from '../ir/support/collections.js';
import { isReadElsewhere } from './analysis/dependencies.js';
import { compatibleGroups, groupingSources } from './analysis/grouping.js';
import { processOf } from './edits/process.js';
import { replaceIfChanged, split } from './edits/prune.js';
import { updateVisibility } from './edits/visibility.js';
import { definePass, type PassContext } from './pass.js';

/**
 * In HDL, the `next` of a register is not a signal. If it is read, or a cell drives it, a new wire takes over its role.
 */
function exposeNextValues(netlist: RtlNetlist): boolean {
  const wires = new Map<RtlSignal, RtlSignal>();
  for (const next of netlist.signals) {
    const { register, fallback, name, location, symbols } = next.declaration;
    if (!register || (!isReadElsewhere(next) && next.drivers.every(isStatement))) continue;
    const wire = netlist.addWire(next.type, { name, invented: true, location, symbols });
    wires.set(next, wire);
    if (fallback) netlist.removeCell(fallback);
    netlist.addCell({ kind: 'fallback', target: wire, value: fallback?.value ?? register });
  }
  const same: SignalMap = (signal) => signal;
  const moved: SignalMap = (signal) => wires.get(signal) ?? signal;
  for (const driver of new Set([...wires.keys()].flatMap((next) => next.drivers))) {
    if (isStatement(driver)) netlist.replaceStatement(driver, mapStatement(driver, same, moved));
    else if (driver.kind !== 'operator') netlist.replaceCell(driver, mapCell(driver, same, moved));
  }
  replaceUses(netlist, wires);
  for (const [next, wire] of wires) netlist.addStatement(assignment(next, wire, next.location));
  return wires.size > 0;
}

/** Only targets of one kind can share a process. */
function kindOf({ register, latch }: RtlSignal): string {
  return register ? clockingKey(register.flipFlop.clocking) : latch ? 'latch' : 'wire';
}

/** The targets of each `if` and `switch`, and the registers that already share a clocked process. */
function companionsIn(statements: readonly Statement[]): RtlSignal[][] {
  return statements.flatMap((statement): RtlSignal[][] => {
    if (statement.kind === 'assign') return [];
    if (statement.kind !== 'process') return [[...targetsOf([statement])]];
    const registers = statement.clocking ? [...targetsOf(statement.body)].filter(({ register }) => register) : [];
    return [registers, ...companionsIn(statement.body)];
  });
}

/**
 * A function that gives the leader of a target's group (union-find). Targets are in one group if they are of the same
 * kind and are in one list of `companions`.
 */
function leaders(companions: readonly RtlSignal[][], kind: (target: RtlSignal) => unknown): SignalMap {
  const parents = new Map<RtlSignal, RtlSignal>();
  const leaderOf: SignalMap = (target) => {
    let current = target;
    for (let parent = parents.get(current); parent; parent = parents.get(current)) {
      const grandparent = parents.get(parent) ?? parent;
      parents.set(current, grandparent);
      current = grandparent;
    }
    return current;
  };
  for (const linked of companions.flatMap((targets) => groupBy(targets, kind))) {
    const leader = leaderOf(linked[0]);
    for (const other of linked.map(leaderOf)) if (other !== leader) parents.set(other, leader);
  }
  return leaderOf;
}

/** Decides which targets share a process. What the author wrote together stays together, unless it feeds itself. */
function chooseLeaders(netlist: RtlNetlist, design: Design): SignalMap {
  const companions = companionsIn(netlist.statements);
  const wanted = leaders(companions, kindOf);
  const wires = new Set(companions.flat().filter(({ register }) => !register));
  const candidates = groupBy(wires, wanted).filter(({ length }) => length > 1);
  if (candidates.length === 0) return wanted;
  const groups = new Map<RtlSignal, unknown>();
  for (const group of compatibleGroups(candidates, groupingSources(netlist, design), netlist, design)) {
    for (const wire of group) groups.set(wire, group);
  }
  return leaders(companions, (target) => (target.register ? wanted(target) : (groups.get(target) ?? target)));
}

/** The top-level statement for the statements of one leader. It is `old` where that is the same already. */
function gather({ register, latch }: RtlSignal, body: readonly Statement[], old: Statement): Statement {
  const [first] = body;
  if (body.length === 1 && first.kind === 'assign' && isWhole(first) && !register && !latch) return first;
  const process = processOf(body, register?.flipFlop.clocking);
  if (old.kind !== 'process' || old.name !== process.name || !sameMembers(old.body, body)) return process;
  const [before, after] = [old, process].map(({ clocking }) => clocking && clockingKey(clocking));
  return before === after ? old : process;
}

function run(netlist: RtlNetlist, { design }: PassContext): boolean {
  let changed = exposeNextValues(netlist);
  const leaderOf = chooseLeaders(netlist, design);
  const { statements } = netlist;
  const bodies = new Map<RtlSignal, Statement[]>();
  // Each process takes the place of the first statement that it draws on.
  const starters = statements.map((statement) => {
    const shares = split(statement.kind === 'process' ? statement.body : [statement], leaderOf);
    const starting = [...shares.keys()].filter((leader) => !bodies.has(leader));
    for (const [leader, share] of shares) for (const inner of share) appendTo(bodies, leader, inner);
    return starting;
  });
  for (const [at, old] of statements.entries()) {
    const replacement = starters[at].map((leader) => gather(leader, bodies.get(leader) ?? [], old));
    changed = replaceIfChanged(netlist, old, replacement) || changed;
  }
  return updateVisibility(netlist) || changed;
}

/** Gives every assigned signal one driver: a continuous assignment or a process. */
export const statementsToProcesses = definePass({
  name: 'statements-to-processes',
  description: "Gathers each signal's assignments into one process, with its sensitivity and name",
  run,
});
