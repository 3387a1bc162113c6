/** Turns the mux tree that drives one target into `if` and `switch` statements. */

import type { Node } from '../../../ir/core/nodes.js';
import { assignment, type Branch, type Case, exactPattern, type Statement } from '../../../ir/core/statements.js';
import type { RtlSignal } from '../../../ir/signal.js';
import type { SourceLocation } from '../../../ir/support/location.js';
import { operandsOf } from '../../../ir/support/walk.js';
import { labelsOf } from '../assumptions.js';

type Body = readonly Statement[];
type Arm = readonly [condition: RtlSignal, value: RtlSignal];

/** A mux that lies deeper than this many levels of statements stays an expression. */
const deepest = 64;

/** Bounds both how many muxes are spelled out more than once, and how often. */
const repeatedAtMost = 4;

interface Reference {
  count: number;
  /** The arm of the outermost chain that the references lie under, or -1 if they lie under several. */
  arm: number;
  nested: boolean;
}

export class Decisions {
  constructor(
    readonly target: RtlSignal,
    /** How many places read a mux. One that is read outside the tree stays an expression. */
    readonly uses: (mux: RtlSignal) => number,
    readonly location: SourceLocation | undefined,
  ) {}

  #isInner(signal: RtlSignal, held: RtlSignal | undefined): boolean {
    return signal.operator?.op === 'mux' && (this.uses(signal) === 1 || this.#isRepeatable(signal, held));
  }

  /**
   * Whether a shared tree may be written as the same `if` in each place that uses it. It must be small, feed only other
   * muxes, and leave the target unchanged on some path.
   */
  #isRepeatable(root: RtlSignal, held: RtlSignal | undefined): boolean {
    const isArm = (reader: Node): boolean =>
      reader.kind === 'operator' && reader.op === 'mux' && reader.operands[0] !== root;
    if (!held || this.uses(root) > repeatedAtMost || !root.endpoints.every(isArm)) return false;
    const arms = [root];
    for (let at = 0; at < arms.length && arms.length <= 2 * repeatedAtMost + 1; at++) {
      if (arms[at].operator?.op === 'mux') arms.push(...operandsOf(arms[at]).slice(1));
    }
    return arms.length <= 2 * repeatedAtMost + 1 && arms.includes(held);
  }

  /** The `if`, `else if` chain at the top of a tree, and its `else`. */
  #chain(root: RtlSignal, held: RtlSignal | undefined): readonly [Arm[], RtlSignal] {
    const arms: Arm[] = [];
    let rest = root;
    while (rest.operator && rest !== held && (rest === root || this.#isInner(rest, held))) {
      arms.push([rest.operator.operands[0], rest.operator.operands[1]]);
      rest = rest.operator.operands[2];
    }
    return [arms, rest];
  }

  /**
   * What the source assigned before this tree, if the tree shows it. A later statement that assigns on some paths only
   * falls back to the earlier value on the others, so that value turns up under several arms.
   */
  #earlierValue(root: RtlSignal, held: RtlSignal | undefined): RtlSignal | undefined {
    const [arms, otherwise] = this.#chain(root, held);
    const references = new Map<RtlSignal, Reference>();
    let earlier: RtlSignal | undefined;
    const pending = [...arms.map(([, value]) => value), otherwise].map((value, arm) => ({
      value,
      arm,
      nested: false,
      depth: 0,
    }));
    for (let next = pending.pop(); next; next = pending.pop()) {
      const { value, arm, nested, depth } = next;
      const reference = references.get(value) ?? { count: 0, arm, nested };
      references.set(value, reference);
      reference.count++;
      reference.nested ||= nested;
      if (reference.arm !== arm) reference.arm = -1;
      if (value === held || value.operator?.op !== 'mux' || reference.count !== this.uses(value)) continue;
      // Arms of one chain that merely share a value are cases with several labels.
      if (!earlier && reference.arm < 0 && (reference.nested || value === otherwise)) earlier = value;
      else if (depth < deepest) {
        const [, whenOne, whenZero] = value.operator.operands;
        pending.push({ value: whenOne, arm: reference.arm, nested: true, depth: depth + 1 });
        pending.push({ value: whenZero, arm: reference.arm, nested: true, depth });
      }
    }
    // A path that still leads to `held` was not overridden by anything earlier.
    if (held && references.has(held)) return undefined;
    let best: RtlSignal | undefined;
    let most = 1;
    for (const [value, { count, arm, nested }] of references) {
      const isTree = value.operator?.op === 'mux' && count === this.uses(value);
      if (count > most && arm < 0 && nested && !isTree) {
        best = value;
        most = count;
      }
    }
    if (!earlier) return best;
    // A small tree may be shared by chance. It then stands in several places, over a value that more paths share.
    const fallback = this.#chain(earlier, held)[1];
    if (most <= this.uses(earlier) && references.has(fallback) && this.#isRepeatable(earlier, fallback))
      return fallback;
    return best && most > this.uses(earlier) && this.#isRepeatable(earlier, best) ? best : earlier;
  }

  /** Statements that give the target `value`, where it would otherwise have `held`. `owned` lets a shared root be opened. */
  body(value: RtlSignal, held: RtlSignal | undefined, depth = 0, owned = this.#isInner(value, held)): Body {
    const layers: Body[] = [];
    for (let layer: RtlSignal | undefined = value, open = owned; layer && layer !== held; ) {
      if (!open || layer.operator?.op !== 'mux' || depth >= deepest) {
        layers.push([assignment(this.target, layer, this.location)]);
        break;
      }
      const earlier = this.#earlierValue(layer, held);
      const [arms, otherwise] = this.#chain(layer, earlier ?? held);
      layers.push(this.#statements(arms, 0, otherwise, earlier ?? held, depth));
      open = earlier !== undefined && this.#references(layer, earlier) === this.uses(earlier);
      layer = earlier;
    }
    return layers.reverse().flat();
  }

  /** How often a tree reads `value`, looking into the muxes that it alone reads. */
  #references(root: RtlSignal, value: RtlSignal): number {
    const counts = new Map<RtlSignal, number>();
    const pending = [root];
    for (let mux = pending.pop(); mux; mux = pending.pop()) {
      for (const arm of mux.operator?.operands.slice(1) ?? []) {
        counts.set(arm, (counts.get(arm) ?? 0) + 1);
        if (arm !== value && arm.operator?.op === 'mux' && counts.get(arm) === this.uses(arm)) pending.push(arm);
      }
    }
    return counts.get(value) ?? 0;
  }

  /** The arms from `start` on: a run of tests of one subject as a `switch`, and any other run as an `if`. */
  #statements(arms: readonly Arm[], start: number, last: RtlSignal, held: RtlSignal | undefined, depth: number): Body {
    if (start === arms.length) return this.body(last, held, depth);
    const { location } = this;
    const subjectAt = (at: number): RtlSignal | undefined =>
      at < arms.length && depth < deepest ? labelsOf(arms[at][0])?.[0] : undefined;
    // A lone test after others continues their `else if` chain.
    const opensSwitch = (at: number): boolean =>
      subjectAt(at) !== undefined && (at === 0 || at === arms.length - 1 || subjectAt(at) === subjectAt(at + 1));
    const subject = opensSwitch(start) && subjectAt(start);
    let at = start;
    if (!subject) {
      const branches: Branch[] = [];
      do branches.push({ condition: arms[at][0], body: this.body(arms[at][1], held, depth + 1) });
      while (++at < arms.length && !opensSwitch(at));
      return [{ kind: 'if', branches, otherwise: this.#statements(arms, at, last, held, depth + 1), location }];
    }
    const taken = new Set<bigint>();
    const byValue = new Map<RtlSignal, { labels: bigint[]; arms: number }>();
    for (; subjectAt(at) === subject; at++) {
      const entry = byValue.get(arms[at][1]) ?? { labels: [], arms: 0 };
      byValue.set(arms[at][1], entry);
      entry.arms++;
      for (const label of labelsOf(arms[at][0])?.[1] ?? [])
        if (!taken.has(label) && taken.add(label)) entry.labels.push(label);
    }
    const cases = [...byValue].flatMap(([value, { labels, arms: count }]): Case[] => {
      const patterns = labels.map((label) => exactPattern(label, subject.width));
      return labels.length > 0
        ? [{ patterns, body: this.body(value, held, depth + 1, this.uses(value) === count) }]
        : [];
    });
    return [{ kind: 'switch', subject, cases, otherwise: this.#statements(arms, at, last, held, depth + 1), location }];
  }
}
