/** Checks what `docs/passes.md` promises to back ends, without using the analyses that the passes use. */
import { mask } from '../../ir/core/bits.js';
import { clockingKey } from '../../ir/core/cells.js';
import { forEachRead } from '../../ir/core/nodes.js';
import { forEachAssignment, isWhole, targetsOf } from '../../ir/core/statements.js';
import { designOf } from '../../ir/design/design.js';
import { alwaysAssigned } from '../../ir/logic/coverage.js';
import { operandsOf, postOrder, stronglyConnected } from '../../ir/support/walk.js';

function readsOf(nodes) {
  const reads = [];
  for (const node of nodes) forEachRead(node, (signal) => reads.push(signal));
  return reads;
}

function reached(nodes, successors) {
  const seen = new Set();
  postOrder(readsOf(nodes), successors, () => {}, seen);
  return seen;
}

function* processFaults(process) {
  const targets = [...targetsOf(process.body)];
  if (process.clocking) {
    const key = clockingKey(process.clocking);
    if (targets.some(({ register }) => !register || clockingKey(register.flipFlop.clocking) !== key))
      yield 'mixes clocks';
    return;
  }
  if (targets.some(({ register }) => register)) yield 'assigns a register';
  if (new Set(targets.map(({ latch }) => latch)).size > 1) yield 'mixes latches and wires';
  const assigned = alwaysAssigned(process.body);
  if (targets.some((each) => each.latch === ((assigned.get(each) ?? 0n) === mask(each.width))))
    yield 'has a wrong latch mark';
  const all = reached(process.body, operandsOf);
  if (targets.length > 1 && targets.some((target) => all.has(target))) yield 'reads its own output';
  const near = reached(process.body, (signal) => (signal.hidden ? operandsOf(signal) : []));
  const visible = [...near].filter(({ hidden, constant }) => !hidden && !constant);
  const listed = new Set(process.sensitivity);
  if (visible.length !== listed.size || !visible.every((each) => listed.has(each))) yield 'has the wrong sensitivity';
}

function* moduleFaults(netlist) {
  netlist.validate();
  if (netlist.cells.some(({ kind }) => kind === 'fallback')) yield 'a fallback is left';
  for (const statement of netlist.statements) {
    const partial = [];
    forEachAssignment(statement, (each) => each.index || isWhole(each) || partial.push(each.target));
    if (partial.length > 0) yield `${partial} is assigned in part`;
    if (statement.kind === 'process') for (const fault of processFaults(statement)) yield `${statement.name} ${fault}`;
    else if (statement.kind !== 'assign' || statement.index || statement.target.latch || statement.target.register) {
      yield `a bare ${statement.kind} is left`;
    }
  }
  for (const signal of netlist.signals) {
    const { drivers, register } = signal;
    if (register) {
      if (drivers.length > 1 || drivers.some(({ clocking }) => !clocking)) yield `${signal} is loaded by other means`;
      if (signal.endpoints.length !== 1) yield `the next of ${signal} is read`;
    } else if (!signal.bus && signal.direction !== 'input' && drivers.length !== 1) {
      yield `${signal} has ${drivers.length} drivers`;
    }
  }
}

export function invariantFaults(top) {
  return designOf(top).modules.flatMap((netlist) => [...moduleFaults(netlist)]);
}

/** Whether the flattened design has a cycle when each process counts as one node. */
export function hasProcessCycle(top) {
  const edges = new Map();
  const add = (from, to) => edges.set(from, [...(edges.get(from) ?? []), to]);
  const visit = (netlist, path) => {
    const name = ({ id }) => `${path} ${id}`;
    for (const signal of netlist.signals) for (const operand of operandsOf(signal)) add(name(signal), name(operand));
    for (const statement of netlist.statements.filter(({ clocking }) => !clocking)) {
      for (const target of targetsOf([statement]))
        add(name(target), statement.body ? `${path} ${statement.name}` : name(statement.value));
      for (const read of readsOf(statement.body ?? [])) add(`${path} ${statement.name}`, name(read));
    }
    for (const instance of netlist.instances) {
      const inner = `${path}.${instance.name}`;
      visit(instance.module, inner);
      for (const { port, signal } of instance.connections) {
        if (port.direction === 'input') add(`${inner} ${port.id}`, name(signal));
        else add(name(signal), `${inner} ${port.id}`);
      }
    }
  };
  visit(top, '');
  return stronglyConnected(edges.keys(), (node) => edges.get(node) ?? []).some(({ length }) => length > 1);
}
