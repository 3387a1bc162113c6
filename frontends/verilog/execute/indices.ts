/** An index that is a signal: the values that it can have, and the position that it selects. */
import { bitLength, mask } from '../../../ir/core/bits.js';
import { exactPattern } from '../../../ir/core/statements.js';
import { bitsToCount } from '../../../ir/core/types.js';
import { binary, cast, concatenate, constantLike, not, resize } from '../../../ir/logic/expressions.js';
import type { RtlSignal } from '../../../ir/signal.js';
import type { Indexing } from '../model/tree.js';
import { numberBits } from '../model/values.js';
import { overLimit } from '../text/faults.js';
import { readerLimits } from '../text/limits.js';
import type { Position } from '../text/sources.js';
import type { Test } from './actions.js';
import { hasDifference, lowZeros, narrowest, rangeOf } from './ranges.js';

/** Positions count elements from the least significant one. A part-select may start below that, at a negative position. */
export class DynamicIndex {
  /** Its sign says how to read it. */
  readonly signal: RtlSignal;
  readonly lowest: bigint;
  readonly highest: bigint;

  constructor(
    bits: RtlSignal,
    readonly indexing: Indexing,
    /** The lowest bit of the array or vector that it selects from, with all earlier indices at position 0. */
    readonly base: number,
    signed: boolean = indexing.index.type.signed,
  ) {
    this.signal = narrowest(bits, signed);
    const { low, high } = rangeOf(this.signal, this.signal.type.signed);
    const zero = BigInt(indexing.zero);
    this.lowest = indexing.reversed ? zero - high : low - zero;
    this.highest = indexing.reversed ? zero - low : high - zero;
  }

  /** Whether a select can have some bits below the vector and some in it. */
  get underhangs(): boolean {
    return this.lowest < 0n && this.indexing.span > 1;
  }

  /**
   * The index for a read. In `data[8 * lane - skip +: 8]`, an unsigned difference below 0 is a huge index, which reads `x`.
   * Simulators and Yosys take it as negative, and give the bits that are in the vector. Those are as good as `x`.
   */
  forReading(): DynamicIndex {
    const { signal, indexing, base } = this;
    const mayWrap = indexing.span > 1 && !signal.type.signed && signal.width >= 32 && hasDifference(signal);
    return mayWrap ? new DynamicIndex(signal, indexing, base, true) : this;
  }

  /** A `switch` with a case for each position that selects some bit, by rising index. */
  cases(at: Position): { test: Test; positions: number[] } {
    const { zero, reversed, count, span } = this.indexing;
    const first = Math.max(1 - span, Number(this.lowest));
    const last = Math.min(count - 1, Number(this.highest));
    if (last - first >= readerLimits.elements)
      overLimit(at, `this index chooses among more than ${readerLimits.elements} elements`);
    const alignment = 2 ** Math.min(30, lowZeros(this.signal));
    const indexAt = (position: number): number => (reversed ? zero - position : zero + position);
    const all = Array.from({ length: Math.max(0, last - first + 1) }, (_, step) =>
      reversed ? last - step : first + step,
    );
    const positions = all.filter((position) => indexAt(position) % alignment === 0);
    const { width } = this.signal;
    const patterns = positions.map((position) => [exactPattern(BigInt(indexAt(position)) & mask(width), width)]);
    return { test: { kind: 'switch', subject: cast(this.signal, false), patterns }, positions };
  }

  /**
   * The position plus `bias`, unsigned. With `exact`, one that is out of range stays out of range. Without it, it may wrap
   * into the range, which is enough for a read whose result is `x` there.
   */
  position(exact: boolean, bias = 0): RtlSignal {
    const { zero, reversed, count } = this.indexing;
    const [lowest, highest] = [this.lowest, this.highest].map((each) => each + BigInt(bias));
    const needed = bitsToCount(count + bias);
    const magnitude = bitLength(highest > 0n ? highest : 0n);
    const full = lowest >= 0n ? magnitude : Math.max(magnitude, bitLength(~lowest), needed) + 1;
    const width = Math.max(1, exact ? full : Math.min(full, needed));
    const index = cast(resize(this.signal, width), false);
    const constant = BigInt(reversed ? zero + bias : bias - zero) & mask(width);
    if (reversed) return constant === mask(width) ? not(index) : binary('sub', constantLike(index, constant), index);
    if (constant === 0n) return index;
    return binary(bias > zero ? 'add' : 'sub', index, constantLike(index, BigInt(Math.abs(bias - zero))));
  }
}

/** A position times a number of bits or words. */
export function scaled(position: RtlSignal, factor: number): RtlSignal {
  const shift = bitsToCount(factor);
  if (factor === 2 ** shift) return concatenate([position, numberBits(shift, 0n)]);
  const wide = resize(position, position.width + shift);
  return binary('mul', wide, constantLike(wide, BigInt(factor)));
}
