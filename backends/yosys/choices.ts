/**
 * Turns a tree of muxes into one parallel choice, for Yosys's `$pmux`.
 *
 * Statements nest their conditions, and repeat a value in every branch that takes it. The hardware is smaller and
 * faster if it chooses once among the distinct values, with one select line for each.
 */

import type { SignalMap } from '../../ir/core/nodes.js';
import { always, both, inverse } from '../../ir/logic/conditions.js';
import { combine, select } from '../../ir/logic/expressions.js';
import type { RtlSignal } from '../../ir/signal.js';
import { appendTo } from '../../ir/support/collections.js';
import { postOrder } from '../../ir/support/walk.js';
import { labelsOf } from '../../passes/optimize/assumptions.js';
import { isUndefined } from '../../passes/optimize/rules/rule.js';

/** A mux, unless one arm is all `x`. That arm may have any value, so it takes that of the other. */
export function selectDefined(condition: RtlSignal, whenOne: RtlSignal, whenZero: RtlSignal): RtlSignal {
  if (isUndefined(whenOne)) return whenZero;
  return isUndefined(whenZero) ? whenOne : select(condition, whenOne, whenZero);
}

/** At most one of the conditions is 1 at a time. */
export interface Choice {
  readonly arms: readonly (readonly [condition: RtlSignal, value: RtlSignal])[];
  readonly otherwise: RtlSignal;
}

/** The tests of one subject that have failed on the way to a mux, and the condition under which they began. */
interface Chain {
  readonly subject: RtlSignal;
  readonly labels: Set<bigint>;
  readonly start: RtlSignal;
}

/**
 * A mux tree as one choice, if it repeats a value or is a `switch`. `isInner` tells which muxes belong to the tree.
 * If it does neither then no part of it does, so its muxes are added to `plain` and not searched again. A condition
 * goes into several select lines, so `known` first takes each constant `x` out of it.
 */
export function choiceOf(
  root: RtlSignal,
  isInner: (mux: RtlSignal) => boolean,
  plain: Set<RtlSignal>,
  known: SignalMap,
): Choice | undefined {
  if (plain.has(root)) return undefined;
  const opens = (signal: RtlSignal): boolean => signal.operator?.op === 'mux' && (signal === root || isInner(signal));
  const order: RtlSignal[] = [];
  postOrder(
    [root],
    (signal) => (opens(signal) ? (signal.operator?.operands.slice(1) ?? []) : []),
    (signal) => order.push(signal),
  );
  const leaves = order.filter((signal) => !opens(signal));
  if (order.length - leaves.length < 2) return undefined;

  const paths = new Map<RtlSignal, RtlSignal[]>([[root, [always()]]]);
  const chains = new Map<RtlSignal, Chain>();
  let parallel = false;
  for (const mux of order.reverse()) {
    const ways = paths.get(mux) ?? [];
    if (!opens(mux) || !mux.operator) continue;
    const [given, whenOne, whenZero] = mux.operator.operands;
    const condition = known(given);
    const reached = combine('or', ways);
    const [subject, labels = []] = labelsOf(condition) ?? [];
    const earlier = ways.length === 1 ? chains.get(mux) : undefined;
    const continues = earlier && earlier.subject === subject && !labels.some((label) => earlier.labels.has(label));
    const chain = continues ? earlier : subject && { subject, labels: new Set<bigint>(), start: reached };
    for (const label of labels) chain?.labels.add(label);
    if (chain) chains.set(whenZero, chain);
    parallel ||= Boolean(continues);
    appendTo(paths, whenOne, both(chain?.start ?? reached, condition));
    appendTo(paths, whenZero, both(reached, inverse(condition)));
  }
  if (!parallel && leaves.length > order.length - leaves.length) {
    for (const mux of order.filter(opens)) plain.add(mux);
    return undefined;
  }
  // The value whose select line would cost most becomes the default, which needs none. The value at the end of a
  // `switch` has the longest condition, and the most frequent value has the most conditions.
  const cost = (leaf: RtlSignal): number => (paths.get(leaf)?.length ?? 0) + (chains.get(leaf)?.labels.size ?? 0);
  const otherwise = leaves.reduce((best, leaf) => (cost(leaf) >= cost(best) ? leaf : best));
  const arms = leaves
    .filter((leaf) => leaf !== otherwise)
    .map((leaf) => [combine('or', paths.get(leaf) ?? []), leaf] as const);
  return { arms, otherwise };
}
