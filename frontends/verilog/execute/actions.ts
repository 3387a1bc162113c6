/** What running a process leaves behind: its assignments, under the conditions that were no constants. */
import type { Pattern, Statement } from '../../../ir/core/statements.js';
import type { RtlSignal } from '../../../ir/signal.js';
import type { SourceLocation } from '../../../ir/support/location.js';
import type { Position } from '../text/sources.js';
import type { Slot } from './storage.js';

/** Chooses one arm: the first whose condition or pattern holds, or else the last. */
export type Test =
  | { readonly kind: 'if'; readonly conditions: readonly RtlSignal[] }
  | { readonly kind: 'switch'; readonly subject: RtlSignal; readonly patterns: readonly (readonly Pattern[])[] };

export interface Write {
  readonly kind: 'write';
  readonly at: Position;
  readonly slot: Slot;
  readonly offset: number;
  /** A dynamic offset, in which case `offset` is 0. */
  readonly index: RtlSignal | undefined;
  readonly value: RtlSignal;
  readonly blocking: boolean;
  /** A later write in the same list replaces all of it. */
  overwritten: boolean;
}

export interface Choice {
  readonly kind: 'choice';
  readonly at: Position;
  readonly test: Test;
  readonly arms: readonly (readonly Action[])[];
  /** The author promises that the last arm is never taken. */
  readonly complete: boolean;
}

export type Action = Write | Choice;

export function armCount(test: Test): number {
  return (test.kind === 'if' ? test.conditions : test.patterns).length + 1;
}

export function forEachWrite(actions: readonly Action[], visit: (write: Write) => void): void {
  for (const action of actions) {
    if (action.kind === 'choice') for (const arm of action.arms) forEachWrite(arm, visit);
    else if (!action.overwritten) visit(action);
  }
}

/** The `if` or `switch` for a test, with a body for each arm. It is nothing if all bodies are empty. */
export function statementFor(
  test: Test,
  bodies: readonly (readonly Statement[])[],
  location: SourceLocation,
): Statement[] {
  const last = bodies.findLastIndex((body) => body.length > 0);
  if (last < 0) return [];
  const otherwise = bodies[bodies.length - 1];
  if (test.kind === 'switch') {
    const cases = test.patterns.map((patterns, arm) => ({ patterns, body: bodies[arm] }));
    return [{ kind: 'switch', subject: test.subject, cases, otherwise, location }];
  }
  const branches = test.conditions.slice(0, last + 1).map((condition, arm) => ({ condition, body: bodies[arm] }));
  const [inner] = otherwise;
  if (otherwise.length !== 1 || inner.kind !== 'if') return [{ kind: 'if', branches, otherwise, location }];
  return [{ kind: 'if', branches: branches.concat(inner.branches), otherwise: inner.otherwise, location }];
}
