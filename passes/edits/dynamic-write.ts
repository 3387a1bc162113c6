/**
 * Rewrites a write at a dynamic index for one piece of its target, after the target has been cut into pieces.
 *
 *     x[i +: 2] = d    =>    switch (i) { case 3: x_7_4[0 +: 1] = d[1]; case 1??: x_7_4[i[1:0] +: 2] = d }
 *
 * An index with some `x` bits still rules out some positions. But adding to it or subtracting from it makes every bit
 * `x`. So the index is only sliced and matched here. All positions go into one `switch`, because a bit on which all
 * possible cases agree then stays defined.
 */
import { bitLength, known, mask } from '../../ir/core/bits.js';
import { type Assignment, assignment, type Statement } from '../../ir/core/statements.js';
import { bitsToCount, uint } from '../../ir/core/types.js';
import { compare, constantLike, constantNear, knownValue, select, settled, slice } from '../../ir/logic/expressions.js';
import type { RtlSignal } from '../../ir/signal.js';

/** From this many positions up, those that each write a whole piece share one case and a shifter. */
const worthShifting = 8;

/** The number of low bits that are always 0 in the index, as three are in that of a byte lane. Its top bit never counts. */
function zerosOf(index: RtlSignal): number {
  const { operator } = index.operator?.op === 'extend' ? index.operator.operands[0] : index;
  const last = operator?.operands.at(-1);
  const value = last && knownValue(last);
  if (!last || value === undefined) return 0;
  const lowestOne = bitLength(value & -value) - 1;
  const zeros = { shl: Number(value), mul: Math.max(lowestOne, 0), concat: value ? lowestOne : last.width };
  const op = operator?.op;
  return op === 'shl' || op === 'mul' || op === 'concat' ? Math.min(zeros[op], index.width - 1, 30) : 0;
}

/**
 * Where the bits from `offset` to `end` must be cut further for a write at this index. The low bits of the index can
 * address a piece only if the piece starts at a multiple of a power of two that is at least its width.
 */
export function alignedCuts(index: RtlSignal, offset: number, end: number): number[] {
  if (offset === 0 || index.constant) return [];
  const stride = 2 ** zerosOf(index);
  const cuts: number[] = [];
  const after = (bit: number): number => (bit % stride ? Math.ceil(bit / stride) * stride : bit + (bit & -bit));
  for (let cut = after(offset); cut < Math.min(end, 2 ** index.width); cut = after(cut)) cuts.push(cut);
  return cuts;
}

/** What is written when the index is `start` but for its `free` lowest bits. */
interface Arm {
  readonly start: number;
  readonly free: number;
  readonly write: Assignment;
}

/** The value from bit `2 ** free - 2 ** zeros - index[free - 1:0]` up. A mux keeps the bits on which its arms agree. */
function shifted(value: RtlSignal, index: RtlSignal, zeros: number, free: number): RtlSignal {
  let window = value;
  for (let bit = zeros; bit < free; bit++) {
    const width = window.width - 2 ** bit;
    window = select(slice(index, bit, 1), slice(window, 0, width), slice(window, 2 ** bit, width));
  }
  return window;
}

function armsFor(piece: RtlSignal, offset: number, { value, location }: Assignment, index: RtlSignal): Arm[] {
  const zeros = zerosOf(index);
  const stride = 2 ** zeros;
  const end = offset + piece.width;
  // The lowest and highest index at which the value touches the piece.
  const first = Math.ceil(Math.max(0, offset - value.width + 1) / stride) * stride;
  const last = Math.floor(Math.min(end - 1, 2 ** index.width - 1) / stride) * stride;
  const fixed = index.constant && Number(index.constant.value);
  const arms: Arm[] = [];
  for (let start = Math.max(first, fixed ?? 0); start <= Math.min(last, fixed ?? last); ) {
    let free = zeros;
    let write: Assignment;
    if (start === offset && start < last && fixed === undefined) {
      free = offset === 0 ? index.width : Math.min(bitsToCount(last - offset + 1), index.width);
      write = assignment(
        piece,
        slice(value, 0, Math.min(value.width, piece.width)),
        location,
        0,
        slice(index, 0, free),
      );
    } else if (start <= offset && start + value.width >= end) {
      const fits = (size: number): boolean => start % size === 0 && start + size - stride <= Math.min(offset, last);
      if (fixed === undefined && fits(stride * worthShifting)) while (fits(2 ** (free + 1))) free++;
      const low = offset - (start + 2 ** free - stride);
      write = assignment(piece, slice(shifted(value, index, zeros, free), low, piece.width), location);
    } else {
      // No assignment to a constant slice may be left, so the place in the piece is a constant index.
      const low = Math.max(start, offset);
      const place = constantNear(piece, uint(bitsToCount(piece.width)), known(BigInt(low - offset)));
      write = assignment(
        piece,
        slice(value, low - start, Math.min(start + value.width, end) - low),
        location,
        0,
        place,
      );
    }
    arms.push({ start, free, write });
    start += 2 ** free;
  }
  return arms;
}

/**
 * The statements that do to `piece`, which stands for the target's bits from `offset` up, what the write does to those.
 * None of the {@link alignedCuts} may lie inside the piece.
 */
export function dynamicWriteTo(piece: RtlSignal, offset: number, write: Assignment, at: RtlSignal): Statement[] {
  const { value, location } = write;
  const index = settled(at);
  const arms = value.width === 0 ? [] : armsFor(piece, offset, write, index);
  if (arms.length === 0) return [];
  if (arms.length === 1 && arms[0].free === index.width && arms[0].write.index) return [arms[0].write];
  const ignored = arms.reduce((fewest, { free }) => Math.min(fewest, free), index.width);
  const subject = slice(index, ignored, index.width - ignored);
  const codeOf = ({ start }: Arm): bigint => BigInt(start) >> BigInt(ignored);
  if (arms.length === 1) {
    const condition = compare('eq', subject, constantLike(subject, codeOf(arms[0])));
    return [{ kind: 'if', branches: [{ condition, body: [arms[0].write] }], otherwise: [], location }];
  }
  const cases = arms.map((arm) => ({
    patterns: [{ value: codeOf(arm), care: mask(subject.width) ^ mask(arm.free - ignored) }],
    body: [arm.write],
  }));
  return [{ kind: 'switch', subject, cases, otherwise: [], location }];
}
