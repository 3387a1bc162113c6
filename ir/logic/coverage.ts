/** Finds which paths through statements can run, and which bits are assigned on all of them. */

import { mask } from '../core/bits.js';
import { bodiesOf, type If, type Pattern, type Statement, type Switch } from '../core/statements.js';
import type { RtlSignal } from '../signal.js';
import { concatMap } from '../support/collections.js';
import { knownValue } from './expressions.js';

/**
 * Deciding coverage takes exponential time at worst. After this much work per pattern, the answer is "no", which is
 * safe.
 */
const workPerPattern = 256;

/** Whether every value of `width` bits matches one of the patterns. */
export function coversEveryValue(patterns: readonly Pattern[], width: number): boolean {
  const exact = mask(width);
  if (patterns.every(({ care }) => care === exact))
    return patterns.length >= 2 ** width && new Set(patterns.map(({ value }) => value)).size >= 2 ** width;
  let budget = workPerPattern * (patterns.length + width);
  const pending = [patterns];
  for (let open = pending.pop(); open; open = pending.pop()) {
    budget -= open.length;
    if (open.length === 0 || budget < 0) return false;
    if (open.some(({ care }) => care === 0n)) continue;
    const bit = open[0].care & -open[0].care;
    for (const side of [0n, bit]) {
      const matching = open.filter(({ value, care }) => (care & bit) === 0n || (value & bit) === side);
      pending.push(matching.map(({ value, care }) => ({ value: value & ~bit, care: care & ~bit })));
    }
  }
  return true;
}

/** Whether some case of a switch always matches, so that its `otherwise` never runs. */
export function isExhaustive({ cases, subject }: Switch): boolean {
  return coversEveryValue(
    concatMap(cases, ({ patterns }) => patterns),
    subject.width,
  );
}

/** The bodies of which exactly one runs. Those that constants or exhaustive cases rule out are left out. */
export function possibleBodies(statement: If | Switch): (readonly Statement[])[] {
  if (statement.kind === 'switch') {
    const value = knownValue(statement.subject);
    if (value === undefined) return bodiesOf(statement).slice(0, isExhaustive(statement) ? -1 : undefined);
    const chosen = statement.cases.find(({ patterns }) => patterns.some((each) => (value & each.care) === each.value));
    return [chosen?.body ?? statement.otherwise];
  }
  const bodies: (readonly Statement[])[] = [];
  for (const { condition, body } of statement.branches) {
    const value = knownValue(condition);
    if (value !== 0n) bodies.push(body);
    if (value === 1n) return bodies;
  }
  return [...bodies, statement.otherwise];
}

/** For each signal, the bits that the statements assign on every path. A dynamic write assigns none for sure. */
export function alwaysAssigned(statements: readonly Statement[]): Map<RtlSignal, bigint> {
  const assigned = new Map<RtlSignal, bigint>();
  const add = (target: RtlSignal, bits: bigint): void => {
    assigned.set(target, (assigned.get(target) ?? 0n) | bits);
  };
  for (const statement of statements) {
    if (statement.kind === 'assign') {
      if (!statement.index) add(statement.target, mask(statement.value.width) << BigInt(statement.offset));
      continue;
    }
    const [first, ...others] = statement.kind === 'process' ? [statement.body] : possibleBodies(statement);
    if (others.some((body) => body.length === 0)) continue;
    const common = alwaysAssigned(first);
    for (const body of others) {
      if (common.size === 0) break;
      const here = alwaysAssigned(body);
      for (const [target, bits] of common) {
        const shared = bits & (here.get(target) ?? 0n);
        if (shared) common.set(target, shared);
        else common.delete(target);
      }
    }
    for (const [target, bits] of common) add(target, bits);
  }
  return assigned;
}
