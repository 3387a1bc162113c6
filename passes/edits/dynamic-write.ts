/** Carries a write at a dynamic index over to one piece of its target. */
import {
  binary,
  compare,
  constantLike,
  dynamicPart,
  knownValue,
  resize,
  settled,
  slice,
} from '../../ir/expressions.js';
import type { RtlSignal } from '../../ir/signal.js';
import { type Assignment, assignment, type Statement } from '../../ir/statements.js';
import { bitsToCount } from '../../ir/types.js';

/** A number that the index is always a multiple of, as the index of a byte lane is of 8. */
function strideOf(index: RtlSignal): number {
  const { operator } = index.operator?.op === 'extend' ? index.operator.operands[0] : index;
  const last = operator?.operands.at(-1);
  const value = last && knownValue(last);
  if (!last || value === undefined) return 1;
  const lowestOne = Number(value & -value);
  const strides = { shl: 2 ** Number(value), mul: lowestOne || 1, concat: lowestOne || 2 ** last.width };
  const op = operator?.op;
  return op === 'shl' || op === 'mul' || op === 'concat' ? Math.min(strides[op], 2 ** 30) : 1;
}

/** The statements that do to `piece`, which stands for the target's bits from `offset` up, what the write does to those. */
export function dynamicWriteTo(piece: RtlSignal, offset: number, write: Assignment, at: RtlSignal): Statement[] {
  const index = settled(at);
  const { target, value, location } = write;
  const stride = strideOf(index);
  // The lowest and highest index at which the value touches the piece.
  const first = Math.ceil(Math.max(0, offset - value.width + 1) / stride) * stride;
  const last = Math.floor(Math.min(offset + piece.width - 1, 2 ** index.width - 1) / stride) * stride;
  if (first > last || value.width === 0) return [];

  const wholeWhen = (condition: RtlSignal, bits: RtlSignal): Statement => {
    return {
      kind: 'if',
      branches: [{ condition, body: [assignment(piece, bits, location)] }],
      otherwise: [],
      location,
    };
  };
  const spare = value.width - piece.width;
  if (first === last && first <= offset && offset - first <= spare) {
    const selected = compare('eq', index, constantLike(index, BigInt(first)));
    return [wholeWhen(selected, slice(value, offset - first, piece.width))];
  }

  // At this width no sum below overflows, and a negative difference wraps to beyond the target.
  const wide = (): RtlSignal => resize(index, Math.max(index.width, bitsToCount(target.width + 1)) + 1);
  const number = (amount: number): RtlSignal => constantLike(wide(), BigInt(amount));
  const writeFrom = (bit: number, width: number): Statement => {
    const moved = bit === offset ? index : binary(bit < offset ? 'sub' : 'add', wide(), number(Math.abs(offset - bit)));
    return assignment(piece, slice(value, bit, width), location, 0, moved);
  };
  const overlap = Math.min(value.width, piece.width);
  const startsInside = last >= offset ? [writeFrom(0, overlap)] : [];
  if (first >= offset) return startsInside;

  // A value that starts below the piece either spans it, or ends inside it with some of its highest bits.
  const endsInside = Array.from({ length: overlap - 1 }, (_, at) => writeFrom(value.width - overlap + 1 + at, 1));
  if (spare <= 0) return [...startsInside, ...endsInside];
  const below = binary('sub', number(offset), wide());
  const spans = wholeWhen(compare('le', below, number(spare)), dynamicPart(value, below, piece.width, 'zero'));
  return piece.width === 1 ? [spans] : [...startsInside, spans, ...endsInside];
}
