/** Checks that a netlist is consistent: its drivers and endpoints are up to date, and all its types agree. */
import type { Cell } from '../core/cells.js';
import { forEachRead, forEachWrite, type Node } from '../core/nodes.js';
import { operatorRules } from '../core/operators.js';
import { bodiesOf, type Statement } from '../core/statements.js';
import { bitType, sameType, type Type } from '../core/types.js';
import type { RtlNetlist } from '../netlist.js';
import type { RtlSignal } from '../signal.js';
import { failAt } from '../support/diagnostics.js';
import { unhandled } from '../support/exhaustive.js';
import { limits } from '../support/limits.js';

const isBit = (signal: RtlSignal): boolean => sameType(signal.type, bitType);
export const isWire = (signal: RtlSignal): boolean => !signal.operator && !signal.constant && !signal.isRegister();

/** Whether `value` suits the bits of `type` from `offset` up: of that type if whole, and unsigned if not. */
export function suits(type: Type, offset: number, value: RtlSignal): boolean {
  if (value.width === type.width && offset === 0) return sameType(type, value.type);
  return !value.type.signed && offset >= 0 && offset + value.width <= type.width;
}

/** What is wrong with a statement itself, leaving out the statements inside it. */
function ownFault(statement: Statement): string | undefined {
  switch (statement.kind) {
    case 'assign': {
      const { target, value, offset, index } = statement;
      if (!isWire(target)) return `an assignment writes ${target}, which is no wire`;
      const typed = index
        ? offset === 0 && !index.type.signed && !value.type.signed && value.width <= target.width
        : suits(target.type, offset, value);
      return typed ? undefined : `an assignment to ${target} has a value of the wrong type`;
    }
    case 'if': {
      const { branches } = statement;
      const typed = branches.length > 0 && branches.every(({ condition }) => isBit(condition));
      return typed ? undefined : 'an `if` needs conditions of uint(1)';
    }
    case 'switch': {
      const patterns = statement.cases.flatMap((each) => each.patterns);
      const width = BigInt(statement.subject.width);
      const misfit = patterns.some(({ value, care }) => value & ~care || care >> width);
      return misfit ? 'a pattern does not fit its `switch`' : undefined;
    }
    case 'process':
      return undefined;
    default:
      return unhandled(statement);
  }
}

function statementFault(statement: Statement, depth: number): string | undefined {
  if (depth > limits.nesting) return `statements nest deeper than ${limits.nesting} levels`;
  const own = ownFault(statement);
  if (own) return own;
  // A process is a wrapper, not a level of nesting.
  const innerDepth = statement.kind === 'process' ? depth : depth + 1;
  for (const body of bodiesOf(statement)) {
    for (const inner of body) {
      if (inner.kind === 'process') return `the process \`${inner.name}\` is inside another statement`;
      const fault = statementFault(inner, innerDepth);
      if (fault) return fault;
    }
  }
  return undefined;
}

function isWellTyped(cell: Cell): boolean {
  switch (cell.kind) {
    case 'flipflop': {
      const { clock, resets } = cell.clocking;
      const ordered = resets.every((reset, index) => index === 0 || !reset.async || resets[index - 1].async);
      return ordered && resets.length === cell.resetValues.length && [clock, ...resets].every((c) => isBit(c.signal));
    }
    case 'fallback':
      return isWire(cell.target) && sameType(cell.target.type, cell.value.type);
    case 'instance':
      return cell.connections.every(({ port, signal, offset }) => {
        if (port.netlist !== cell.module || !cell.module.hasSignal(port) || !port.direction) return false;
        if (port.direction !== 'input' && !isWire(signal)) return false;
        return port.bus ? offset + port.width <= signal.width : offset === 0 && sameType(port.type, signal.type);
      });
    case 'read': {
      const { address, data, memory, timing } = cell;
      const timed = !timing || (isBit(timing.enable) && isBit(timing.clock.signal));
      return timed && !address.type.signed && isWire(data) && sameType(data.type, memory.type);
    }
    case 'write': {
      const { address, data, memory, offset, enable, clock } = cell;
      return !address.type.signed && isBit(enable) && isBit(clock.signal) && suits(memory.type, offset, data);
    }
    case 'tristate':
      return isWire(cell.target) && isBit(cell.enable) && suits(cell.target.type, cell.offset, cell.value);
    case 'assertion':
      return isBit(cell.condition) && (!cell.clock || isBit(cell.clock.signal));
  }
}

function linkFault(
  netlist: RtlNetlist,
  nodes: readonly Node[],
  role: 'drivers' | 'endpoints',
  forEach: typeof forEachRead,
): string | undefined {
  const expected = new Map<RtlSignal, Set<Node>>();
  for (const node of nodes) {
    forEach(node, (signal) => {
      if (!signal.constant) expected.set(signal, (expected.get(signal) ?? new Set<Node>()).add(node));
    });
  }
  for (const signal of expected.keys())
    if (!netlist.hasSignal(signal)) return `${signal} is used but not in the netlist`;
  for (const signal of netlist.signals) {
    const kept = signal[role];
    const rebuilt = expected.get(signal);
    if (kept.length !== (rebuilt?.size ?? 0) || !kept.every((node) => rebuilt?.has(node))) {
      return `the ${role} of ${signal} are out of date`;
    }
  }
  return undefined;
}

function firstFault(netlist: RtlNetlist): string | undefined {
  const { statements, cells, signals } = netlist;
  const operators = signals.flatMap(({ operator }) => (operator ? [operator] : []));
  const nodes = [...operators, ...statements, ...cells];
  const fault =
    linkFault(netlist, nodes, 'drivers', forEachWrite) ?? linkFault(netlist, nodes, 'endpoints', forEachRead);
  if (fault) return fault;
  const operator = operators.find((each) => !operatorRules[each.op].typed(each));
  if (operator) return `a \`${operator.op}\` has operands of the wrong types`;
  const cell = cells.find((each) => !isWellTyped(each));
  if (cell) return `a cell of kind \`${cell.kind}\` has connections of the wrong types`;
  const register = signals.find((each) => each.isRegister() && !each.drivers.some(({ kind }) => kind === 'flipflop'));
  if (register) return `the register ${register} has no flip-flop`;
  for (const statement of statements) {
    const fault = statementFault(statement, 0);
    if (fault) return fault;
  }
  return undefined;
}

export function validate(netlist: RtlNetlist): void {
  const fault = firstFault(netlist);
  if (fault) failAt([], 'invalid-netlist', `in \`${netlist.name}\`, ${fault}`);
}
