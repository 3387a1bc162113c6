/** Tracks what is known about signals inside a branch, from the conditions that lead to that branch. */
import { knownValue } from '../../ir/logic/expressions.js';
import type { RtlSignal } from '../../ir/signal.js';

/** Conditions are taken apart this many levels deep, which keeps the cost of each one constant. */
const depthLimit = 5;

/** The terms of a condition that is an `and` or an `or` of single bits, and which of the two it is. */
export function termsOf({ operator }: RtlSignal): readonly [op: 'and' | 'or', terms: readonly RtlSignal[]] | undefined {
  if (operator?.op === 'and' || operator?.op === 'or') return [operator.op, operator.operands];
  if (operator?.op !== 'reduceAnd' && operator?.op !== 'reduceOr') return undefined;
  const joined = operator.operands[0].operator;
  if (joined?.op !== 'concat' || joined.operands.length !== joined.type.width || joined.type.width > 64)
    return undefined;
  return [operator.op === 'reduceAnd' ? 'and' : 'or', joined.operands];
}

/** A test against a constant: what is tested, the constant, and whether the test asks for equality. */
export function comparisonOf({ operator }: RtlSignal): readonly [RtlSignal, bigint, boolean] | undefined {
  if (operator?.op !== 'eq' && operator?.op !== 'ne') return undefined;
  const value = knownValue(operator.operands[1]);
  return value === undefined ? undefined : [operator.operands[0], value, operator.op === 'eq'];
}

/** A condition that holds just when a subject has one of some values. */
export function labelsOf(condition: RtlSignal, depth = 0): readonly [subject: RtlSignal, values: bigint[]] | undefined {
  const test = comparisonOf(condition);
  if (test) return test[2] ? [test[0], [test[1]]] : undefined;
  const terms = depth < 8 ? termsOf(condition) : undefined;
  if (terms?.[0] !== 'or') return undefined;
  const parts = terms[1].map((term) => labelsOf(term, depth + 1));
  const subject = parts[0]?.[0];
  if (!subject || parts.some((part) => part?.[0] !== subject)) return undefined;
  return [subject, parts.flatMap((part) => part?.[1] ?? []).sort((a, b) => (a < b ? -1 : 1))];
}

/** What the conditions around a place in a statement or a mux tree say about signals. */
export class Assumptions {
  readonly #values = new Map<RtlSignal, bigint>();
  readonly #excluded = new Map<RtlSignal, Set<bigint>>();
  readonly #undo: (() => void)[] = [];

  /** The current state, to pass to `forgetSince` later. */
  get mark(): number {
    return this.#undo.length;
  }

  forgetSince(mark: number): void {
    while (this.#undo.length > mark) this.#undo.pop()?.();
  }

  assumeEqual(signal: RtlSignal, value: bigint): void {
    if (this.#values.has(signal)) return;
    this.#values.set(signal, value);
    this.#undo.push(() => this.#values.delete(signal));
  }

  assumeUnequal(signal: RtlSignal, value: bigint): void {
    const excluded = this.#excluded.get(signal) ?? new Set<bigint>();
    if (excluded.has(value)) return;
    this.#excluded.set(signal, excluded.add(value));
    this.#undo.push(() => excluded.delete(value));
  }

  assume(condition: RtlSignal, holds: boolean, depth = 0): void {
    this.assumeEqual(condition, holds ? 1n : 0n);
    if (!condition.operator || depth === depthLimit) return;
    if (condition.operator.op === 'not') this.assume(condition.operator.operands[0], !holds, depth + 1);
    const test = comparisonOf(condition);
    if (test && test[2] === holds) this.assumeEqual(test[0], test[1]);
    else if (test) this.assumeUnequal(test[0], test[1]);
    const terms = termsOf(condition);
    if (terms && (terms[0] === 'and') === holds) for (const term of terms[1]) this.assume(term, holds, depth + 1);
  }

  valueKnown(signal: RtlSignal): bigint | undefined {
    return knownValue(signal) ?? this.#values.get(signal);
  }

  /** Whether the signal equals the value, if that is known. */
  equals(signal: RtlSignal, value: bigint): boolean | undefined {
    const actual = this.valueKnown(signal);
    if (actual !== undefined) return actual === value;
    return this.#excluded.get(signal)?.has(value) ? false : undefined;
  }

  /** Whether the condition holds, if that is known. */
  decide(condition: RtlSignal, depth = 0): boolean | undefined {
    const direct = this.equals(condition, 1n);
    if (direct !== undefined || !condition.operator || depth === depthLimit || this.#undo.length === 0) return direct;
    if (condition.operator.op === 'not') {
      const inner = this.decide(condition.operator.operands[0], depth + 1);
      return inner === undefined ? undefined : !inner;
    }
    const test = comparisonOf(condition);
    const equal = test && this.equals(test[0], test[1]);
    if (test) return equal === undefined ? undefined : equal === test[2];
    const terms = termsOf(condition);
    if (!terms) return undefined;
    const decisive = terms[0] === 'or';
    const verdicts = terms[1].map((term) => this.decide(term, depth + 1));
    if (verdicts.includes(decisive)) return decisive;
    return verdicts.includes(undefined) ? undefined : !decisive;
  }
}
