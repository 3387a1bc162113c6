/** Runs a `case`. With constant labels it stays a `switch`, and otherwise it becomes a chain of `if`. */
import { mask } from '../../../ir/core/bits.js';
import type { Pattern } from '../../../ir/core/statements.js';
import { either } from '../../../ir/logic/conditions.js';
import { cast } from '../../../ir/logic/expressions.js';
import type { RtlSignal } from '../../../ir/signal.js';
import type { Match, Statement, StatementOf } from '../model/tree.js';
import { integerOf, type Value } from '../model/values.js';
import type { Test } from './actions.js';
import { inRange } from './expressions.js';
import type { Machine } from './machine.js';
import { identical, matchesWildcards, wildcardsOf } from './operators.js';
import { narrowest } from './ranges.js';

type Case = StatementOf<'case'>;

/** The condition under which a subject matches the labels of one item. */
export function itemCondition(machine: Machine, statement: Case, subject: Value, labels: readonly Match[]): RtlSignal {
  const { wildcards, symmetric } = statement;
  const { signed } = statement.subject.type;
  const tests = labels.map((label) => {
    if (!('value' in label)) return inRange(machine, subject, signed, label);
    const value = machine.evaluate(label.value);
    if (!symmetric) return matchesWildcards(subject, value, signed);
    return identical(subject, value, signed, wildcardsOf(value, wildcards) | wildcardsOf(subject, wildcards));
  });
  return tests.reduce(either);
}

/** The fewest patterns for all numbers from `low` to `high`, which are not negative. */
function rangePatterns(low: bigint, high: bigint, width: number): Pattern[] {
  const patterns: Pattern[] = [];
  for (let start = low; start <= high; ) {
    let size = start === 0n ? 1n << BigInt(width) : start & -start;
    while (start + size - 1n > high) size >>= 1n;
    patterns.push({ value: start, care: mask(width) & -size });
    start += size;
  }
  return patterns;
}

/** The patterns of a label, at the subject's full width. Nothing if the label is no constant. */
function patternsOf(machine: Machine, { wildcards, subject: { type } }: Case, label: Match): Pattern[] | undefined {
  const all = mask(type.width);
  if ('value' in label) {
    const value = machine.evaluate(label.value);
    const { constant } = value.bits;
    const care = all & ~wildcardsOf(value, wildcards);
    // Hardware has no `x` or `z` that such a label could match.
    return constant && (constant.unknown & care ? [] : [{ value: constant.value, care }]);
  }
  const lowest = type.signed ? ~(all >> 1n) : 0n;
  const low = label.low ? integerOf(machine.evaluate(label.low), type.signed) : lowest;
  const high = label.high ? integerOf(machine.evaluate(label.high), type.signed) : all + lowest;
  if (low === undefined || high === undefined) return undefined;
  const negative = low < 0n && low <= high ? rangePatterns(low & all, (high < 0n ? high : -1n) & all, type.width) : [];
  return [...negative, ...rangePatterns(low < 0n ? 0n : low, high, type.width)];
}

/** A pattern for the subject without its extension, unless no extended subject matches it. */
function narrowPattern({ value, care }: Pattern, { width, type }: RtlSignal): Pattern[] {
  const kept = BigInt(type.signed ? width - 1 : width);
  const [ones, cared] = [value >> kept, care >> kept];
  if (ones !== 0n && (!type.signed || ones !== cared)) return [];
  const sign = (bits: bigint): bigint => (type.signed && bits !== 0n ? 1n << kept : 0n);
  return [{ value: (value & mask(Number(kept))) | sign(ones), care: (care & mask(Number(kept))) | sign(cared) }];
}

/** The `switch` that a `case` is, with the body of each arm, unless its subject is constant or a label is not. */
export function asSwitch(
  machine: Machine,
  statement: Case,
  subject: Value,
): { test: Test; bodies: Statement[] } | undefined {
  if (subject.bits.constant || subject.z || (statement.symmetric && wildcardsOf(subject, statement.wildcards)))
    return undefined;
  const narrow = narrowest(subject.bits, statement.subject.type.signed);
  const patterns: Pattern[][] = [];
  const bodies: Statement[] = [];
  for (const { labels, body } of statement.items) {
    const own: Pattern[] = [];
    for (const label of labels) {
      const found = patternsOf(machine, statement, label);
      if (!found) return undefined;
      for (const pattern of found) own.push(...narrowPattern(pattern, narrow));
    }
    if (own.length === 0) continue;
    patterns.push(own);
    bodies.push(body);
  }
  return { test: { kind: 'switch', subject: cast(narrow, false), patterns }, bodies };
}
