import type { RtlSignal } from '../signal.js';
import { unhandled } from '../support/exhaustive.js';
import type { SourceLocation } from '../support/location.js';
import { mask } from './bits.js';
import type { Clocking } from './cells.js';

/**
 * Statements give wires their values. They apply in program order, and the last assignment to a bit wins. A statement
 * always reads the final value of a signal, even if that signal is assigned further down. A register is written through
 * its `next`.
 */
export type Statement = Assignment | If | Switch | Process;

/** Writes `value` to the bits of `target` from `offset`, or from `index`, up. */
export interface Assignment {
  readonly kind: 'assign';
  readonly target: RtlSignal;
  /** Has the target's type when it replaces the whole target, and is unsigned otherwise. */
  readonly value: RtlSignal;
  readonly offset: number;
  /** A dynamic offset, in which case `offset` is 0. Bits that fall outside the target are not written. */
  readonly index?: RtlSignal;
  readonly location?: SourceLocation;
}

export interface Branch {
  readonly condition: RtlSignal;
  readonly body: readonly Statement[];
}

/** A whole `if`, `else if`, `else` chain. The branches are a flat list, so a long chain is not deeply nested. */
export interface If {
  readonly kind: 'if';
  readonly branches: readonly Branch[];
  readonly otherwise: readonly Statement[];
  readonly location?: SourceLocation;
}

/** Matches a subject whose bits under `care` equal `value`, which is 0 elsewhere. */
export interface Pattern {
  readonly value: bigint;
  readonly care: bigint;
}

export interface Case {
  readonly patterns: readonly Pattern[];
  readonly body: readonly Statement[];
}

/** Runs the first case that matches. */
export interface Switch {
  readonly kind: 'switch';
  readonly subject: RtlSignal;
  readonly cases: readonly Case[];
  readonly otherwise: readonly Statement[];
  readonly location?: SourceLocation;
}

/** A top-level statement that is the only driver of the signals it assigns. */
export interface Process {
  readonly kind: 'process';
  readonly name: string;
  /** Present when every target is the `next` of a register with this clock and these resets. */
  readonly clocking?: Clocking;
  /** The clock and asynchronous resets, or else the visible signals that the body reads, through hidden operators too. */
  readonly sensitivity: readonly RtlSignal[];
  readonly body: readonly Statement[];
  readonly location?: SourceLocation;
}

export function assignment(
  target: RtlSignal,
  value: RtlSignal,
  location?: SourceLocation,
  offset = 0,
  index?: RtlSignal,
): Assignment {
  return { kind: 'assign', target, value, offset, index, location };
}

/** Whether an assignment replaces every bit of its target. */
export function isWhole({ target, value, index }: Assignment): boolean {
  return !index && value.width === target.width;
}

/** Whether a statement runs just one of its bodies. */
export function isChoice(statement: Statement): statement is If | Switch {
  switch (statement.kind) {
    case 'if':
    case 'switch':
      return true;
    case 'assign':
    case 'process':
      return false;
  }
}

export function exactPattern(value: bigint, width: number): Pattern {
  return { value, care: mask(width) };
}

/** The statement lists directly inside a statement, in order, with `otherwise` last. */
export function bodiesOf(statement: Statement): (readonly Statement[])[] {
  switch (statement.kind) {
    case 'assign':
      return [];
    case 'process':
      return [statement.body];
    case 'if':
    case 'switch': {
      const arms = statement.kind === 'if' ? statement.branches : statement.cases;
      const bodies = new Array<readonly Statement[]>(arms.length + 1);
      for (let at = 0; at < arms.length; at++) bodies[at] = arms[at].body;
      bodies[arms.length] = statement.otherwise;
      return bodies;
    }
  }
}

/** The statement with other lists inside it, in the order of {@link bodiesOf}. */
export function withBodies(statement: Statement, bodies: readonly (readonly Statement[])[]): Statement {
  const last = bodies[bodies.length - 1];
  switch (statement.kind) {
    case 'assign':
      return statement;
    case 'if': {
      const branches = statement.branches.map(({ condition }, index) => ({ condition, body: bodies[index] }));
      return { ...statement, branches, otherwise: last };
    }
    case 'switch': {
      const cases = statement.cases.map(({ patterns }, index) => ({ patterns, body: bodies[index] }));
      return { ...statement, cases, otherwise: last };
    }
    case 'process':
      return { ...statement, body: last };
  }
}

/** Visits a statement and all inside it, in program order. */
export function forEachStatement(statement: Statement, visit: (statement: Statement) => void): void {
  visit(statement);
  // Every pass runs through here, so it builds no list of bodies, and no iterator over a frozen array.
  switch (statement.kind) {
    case 'assign':
      break;
    case 'process':
      forEachInBody(statement.body, visit);
      break;
    case 'if':
    case 'switch': {
      const arms = statement.kind === 'if' ? statement.branches : statement.cases;
      for (let at = 0; at < arms.length; at++) forEachInBody(arms[at].body, visit);
      forEachInBody(statement.otherwise, visit);
      break;
    }
    default:
      unhandled(statement);
  }
}

function forEachInBody(body: readonly Statement[], visit: (statement: Statement) => void): void {
  for (let at = 0; at < body.length; at++) forEachStatement(body[at], visit);
}

export function forEachAssignment(statement: Statement, visit: (assignment: Assignment) => void): void {
  forEachStatement(statement, (inner) => {
    if (inner.kind === 'assign') visit(inner);
  });
}

/** The signals that some statements assign, in the order of their first assignments. */
export function targetsOf(statements: Iterable<Statement>): Set<RtlSignal> {
  const targets = new Set<RtlSignal>();
  for (const statement of statements) forEachAssignment(statement, ({ target }) => targets.add(target));
  return targets;
}

/** The one assignment that gives a wire its value at all times, if that is how it is driven. */
export function continuousAssignment(wire: RtlSignal): Assignment | undefined {
  const { writers } = wire;
  const driver = Array.isArray(writers) && writers.length === 1 ? writers[0] : undefined;
  return driver?.kind === 'assign' && isWhole(driver) && !wire.bus ? driver : undefined;
}

export function holdsLatches(statement: Statement): boolean {
  return [...targetsOf([statement])].some(({ latch }) => latch);
}
