/**
 * Defines which signals each kind of node reads and writes. The lists of drivers and endpoints, the copying of netlists
 * and the replacing of signals all rely on this file.
 */

import type { RtlSignal } from '../signal.js';
import { unhandled } from '../support/exhaustive.js';
import type { Cell, Clock, Clocking } from './cells.js';
import type { Operator } from './operators.js';
import { assignment, forEachAssignment, forEachStatement, type Statement } from './statements.js';

/** Anything that can be a signal's driver or endpoint. A statement can be one only if it is at the top level. */
export type Node = Operator | Statement | Cell;

type Visit = (signal: RtlSignal) => void;
export type SignalMap = (signal: RtlSignal) => RtlSignal;

export function isStatement(node: Node): node is Statement {
  switch (node.kind) {
    case 'assign':
    case 'if':
    case 'switch':
    case 'process':
      return true;
    case 'operator':
    case 'flipflop':
    case 'fallback':
    case 'instance':
    case 'read':
    case 'write':
    case 'tristate':
    case 'assertion':
      return false;
  }
}

function visitClocking({ clock, resets }: Clocking, visit: Visit): void {
  visit(clock.signal);
  for (const reset of resets) visit(reset.signal);
}

/** Visits what a statement itself reads, leaving out the statements inside it. */
export function forEachOwnRead(statement: Statement, visit: Visit): void {
  switch (statement.kind) {
    case 'assign':
      if (statement.index) visit(statement.index);
      visit(statement.value);
      break;
    case 'if':
      for (const { condition } of statement.branches) visit(condition);
      break;
    case 'switch':
      visit(statement.subject);
      break;
    case 'process':
      if (statement.clocking) visitClocking(statement.clocking, visit);
      for (const signal of statement.sensitivity) visit(signal);
      break;
    default:
      unhandled(statement);
  }
}

/** Visits every signal that a node reads directly, once for each place that reads it. */
export function forEachRead(node: Node, visit: Visit): void {
  switch (node.kind) {
    case 'operator':
      for (const operand of node.operands) visit(operand);
      break;
    case 'flipflop':
      visitClocking(node.clocking, visit);
      visit(node.output.next);
      break;
    case 'fallback':
      visit(node.value);
      break;
    case 'instance':
      for (const { port, signal } of node.connections) if (port.direction !== 'output') visit(signal);
      break;
    case 'read':
      visit(node.address);
      if (node.timing) for (const signal of [node.timing.clock.signal, node.timing.enable]) visit(signal);
      break;
    case 'write':
      for (const signal of [node.clock.signal, node.enable, node.address, node.data]) visit(signal);
      break;
    case 'tristate':
      visit(node.enable);
      visit(node.value);
      break;
    case 'assertion':
      visit(node.condition);
      if (node.clock) visit(node.clock.signal);
      break;
    case 'assign':
    case 'if':
    case 'switch':
    case 'process':
      forEachStatement(node, (statement) => forEachOwnRead(statement, visit));
      break;
    default:
      unhandled(node);
  }
}

/** Visits every signal that a node drives, once for each place that drives it. */
export function forEachWrite(node: Node, visit: Visit): void {
  switch (node.kind) {
    case 'operator':
      visit(node.result);
      break;
    case 'flipflop':
      visit(node.output);
      break;
    case 'instance':
      for (const { port, signal } of node.connections) if (port.direction !== 'input') visit(signal);
      break;
    case 'read':
      visit(node.data);
      break;
    case 'tristate':
      visit(node.target);
      break;
    case 'fallback':
    case 'write':
    case 'assertion':
      break;
    case 'assign':
    case 'if':
    case 'switch':
    case 'process':
      forEachAssignment(node, ({ target }) => visit(target));
      break;
    default:
      unhandled(node);
  }
}

const unchanged: SignalMap = (signal) => signal;

function mapClock({ signal, edge }: Clock, read: SignalMap): Clock {
  return { signal: read(signal), edge };
}

function mapClocking({ clock, resets }: Clocking, read: SignalMap): Clocking {
  return { clock: mapClock(clock, read), resets: resets.map((reset) => ({ ...reset, signal: read(reset.signal) })) };
}

/** A copy of a statement with other signals in the places that it reads and writes. */
export function mapStatement(statement: Statement, read: SignalMap, write: SignalMap = unchanged): Statement {
  if (statement.kind === 'assign') {
    const { target, value, location, offset, index } = statement;
    return assignment(write(target), read(value), location, offset, index && read(index));
  }
  const mapBody = (body: readonly Statement[]): Statement[] => body.map((inner) => mapStatement(inner, read, write));
  switch (statement.kind) {
    case 'if':
      return {
        ...statement,
        branches: statement.branches.map(({ condition, body }) => ({
          condition: read(condition),
          body: mapBody(body),
        })),
        otherwise: mapBody(statement.otherwise),
      };
    case 'switch':
      return {
        ...statement,
        subject: read(statement.subject),
        cases: statement.cases.map(({ patterns, body }) => ({ patterns, body: mapBody(body) })),
        otherwise: mapBody(statement.otherwise),
      };
    case 'process':
      return {
        ...statement,
        clocking: statement.clocking && mapClocking(statement.clocking, read),
        sensitivity: [...new Set(statement.sensitivity.map(read))].filter((signal) => !signal.constant),
        body: mapBody(statement.body),
      };
  }
}

/** A copy of a cell with other signals in the places that it reads and writes. An `inout` counts as written. */
export function mapCell(cell: Cell, read: SignalMap, write: SignalMap = unchanged): Cell {
  switch (cell.kind) {
    case 'flipflop': {
      const output = write(cell.output);
      if (!output.isRegister()) throw new Error(`a flip-flop cannot drive the wire ${output}`);
      return { ...cell, output, clocking: mapClocking(cell.clocking, read) };
    }
    case 'fallback':
      return { ...cell, target: write(cell.target), value: read(cell.value) };
    case 'instance': {
      const connections = cell.connections.map(({ port, signal, offset }) => {
        return { port, signal: (port.direction === 'input' ? read : write)(signal), offset };
      });
      return { ...cell, connections };
    }
    case 'read': {
      const timing = cell.timing && {
        ...cell.timing,
        clock: mapClock(cell.timing.clock, read),
        enable: read(cell.timing.enable),
      };
      return { ...cell, address: read(cell.address), data: write(cell.data), timing };
    }
    case 'write': {
      const { clock, enable, address, data } = cell;
      return { ...cell, clock: mapClock(clock, read), enable: read(enable), address: read(address), data: read(data) };
    }
    case 'tristate':
      return { ...cell, target: write(cell.target), value: read(cell.value), enable: read(cell.enable) };
    case 'assertion':
      return { ...cell, condition: read(cell.condition), clock: cell.clock && mapClock(cell.clock, read) };
  }
}
