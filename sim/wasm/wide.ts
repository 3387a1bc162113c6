/** Operators on values of any width, built from operators on words of at most 64 bits. */

import { known } from '../../ir/core/bits.js';
import { bitsToCount, uint } from '../../ir/core/types.js';
import { always, both, either } from '../../ir/logic/conditions.js';
import {
  binary,
  cast,
  combine,
  compare,
  concatenate,
  constantLike,
  constantNear,
  knownValue,
  not,
  reduce,
  repeat,
  resize,
  select,
  slice,
} from '../../ir/logic/expressions.js';
import type { RtlSignal } from '../../ir/signal.js';

export const wordBits = 64;

/** The unsigned words of a value, the least significant first. All but the last are full. */
export type Words = readonly RtlSignal[];

export function widthOf(words: Words): number {
  return words.length === 0 ? 0 : (words.length - 1) * wordBits + words[words.length - 1].width;
}

/** Pieces of any widths, the least significant first, as pieces of `size` bits. */
export function regroup(pieces: readonly RtlSignal[], size = wordBits): RtlSignal[] {
  const words: RtlSignal[] = [];
  let open: RtlSignal[] = [];
  let filled = 0;
  for (const piece of pieces) {
    for (let taken = 0; taken < piece.width; ) {
      const width = Math.min(size - filled, piece.width - taken);
      open.unshift(slice(piece, taken, width));
      taken += width;
      filled += width;
      if (filled < size) continue;
      words.push(concatenate(open));
      open = [];
      filled = 0;
    }
  }
  return filled > 0 ? [...words, concatenate(open)] : words;
}

export function field(words: Words, offset: number, width: number): Words {
  const pieces: RtlSignal[] = [];
  for (let at = offset; at < offset + width; ) {
    const word = words[Math.floor(at / wordBits)];
    const low = at % wordBits;
    pieces.push(slice(word, low, Math.min(word.width - low, offset + width - at)));
    at += pieces[pieces.length - 1].width;
  }
  return regroup(pieces);
}

export function signBit(words: Words): RtlSignal {
  return field(words, widthOf(words) - 1, 1)[0];
}

function zeroBit([near]: Words): RtlSignal {
  return constantNear(near, uint(1), known(0n));
}

/** The widths of the words of a value, lowest first. */
export function wordWidths(width: number): number[] {
  return Array.from({ length: Math.ceil(width / wordBits) }, (_, index) =>
    Math.min(wordBits, width - index * wordBits),
  );
}

/** `width` copies of a bit. */
function copies(bit: RtlSignal, width: number): Words {
  return wordWidths(width).map((each) => repeat(bit, each));
}

export function extend(words: Words, width: number, signed: boolean): Words {
  return regroup([...words, ...copies(signed ? signBit(words) : zeroBit(words), width - widthOf(words))]);
}

export function choose(condition: RtlSignal, whenOne: Words, whenZero: Words): Words {
  return whenOne.map((word, index) => (word === whenZero[index] ? word : select(condition, word, whenZero[index])));
}

export function add(left: Words, right: Words, carryIn = zeroBit(left)): Words {
  let carry = carryIn;
  return left.map((word, index) => {
    const sum = binary('add', word, right[index]);
    const total = knownValue(carry) === 0n ? sum : binary('add', sum, resize(carry, sum.width));
    carry = total === sum ? compare('lt', sum, word) : either(compare('lt', sum, word), compare('lt', total, sum));
    return total;
  });
}

export function subtract(left: Words, right: Words): Words {
  return left.length === 1 ? [binary('sub', left[0], right[0])] : add(left, right.map(not), always());
}

export function negative(words: Words): Words {
  return subtract(copies(zeroBit(words), widthOf(words)), words);
}

export function equal(left: Words, right: Words): RtlSignal {
  return combine(
    'and',
    left.map((word, index) => compare('eq', word, right[index])),
  );
}

export function less(op: 'lt' | 'le', left: Words, right: Words, signed: boolean): RtlSignal {
  const typed = (words: Words, index: number): RtlSignal => cast(words[index], signed && index === words.length - 1);
  let result = compare(op, typed(left, 0), typed(right, 0));
  for (let index = 1; index < left.length; index++) {
    result = either(
      compare('lt', typed(left, index), typed(right, index)),
      both(compare('eq', left[index], right[index]), result),
    );
  }
  return result;
}

export function isNonZero(words: Words): RtlSignal {
  return combine(
    'or',
    words.map((word) => reduce('reduceOr', word)),
  );
}

/** WebAssembly takes an amount modulo the size of its type, so larger ones are dealt with here. */
function shiftWord(op: 'shl' | 'shr', word: RtlSignal, amount: RtlSignal): RtlSignal {
  const size = word.width > 32 ? 64 : 32;
  if (2 ** amount.width <= size || (knownValue(amount) ?? size) < size) return binary(op, word, amount);
  const beyond =
    op === 'shr' && word.type.signed
      ? cast(repeat(slice(word, word.width - 1, 1), word.width), true)
      : constantLike(word, 0n);
  const moved = binary(op, word, slice(amount, 0, Math.log2(size)));
  return select(compare('lt', amount, constantLike(amount, BigInt(size))), moved, beyond);
}

export function shift(op: 'shl' | 'shr', words: Words, distance: Words, signed: boolean): Words {
  const width = widthOf(words);
  const amount =
    distance.length > 1
      ? select(isNonZero(distance.slice(1)), constantLike(distance[0], -1n), distance[0])
      : distance[0];
  if (words.length === 1) return [cast(shiftWord(op, cast(words[0], signed), amount), false)];
  const fillBit = op === 'shr' && signed ? signBit(words) : zeroBit(words);
  const fixed = knownValue(amount);
  if (fixed !== undefined) {
    const fill = copies(fillBit, Math.min(Number(fixed), width));
    return op === 'shl'
      ? field(regroup([...fill, ...words]), 0, width)
      : field(regroup([...words, ...fill]), widthOf(fill), width);
  }
  const [fill] = copies(fillBit, wordBits);
  const toward = op === 'shr' ? 1 : -1;
  const stages = bitsToCount(words.length);
  const wide = resize(amount, Math.max(amount.width, 6 + stages));
  let moved = extend(words, words.length * wordBits, op === 'shr' && signed);
  for (let stage = 0; stage < stages; stage++) {
    const from = moved;
    moved = choose(
      slice(wide, 6 + stage, 1),
      from.map((_, index) => from[index + toward * 2 ** stage] ?? fill),
      from,
    );
  }
  // The neighbour must move 64 − n places. That takes two shifts, because one shift by 64 would move nothing.
  const within = slice(wide, 0, 6);
  const opposite = op === 'shr' ? 'shl' : 'shr';
  const spill = (neighbour: RtlSignal): RtlSignal =>
    binary(opposite, binary(opposite, neighbour, constantLike(within, 1n)), not(within));
  const shifted = moved.map((word, index) =>
    binary('or', binary(op, word, within), spill(moved[index + toward] ?? fill)),
  );
  const tooFar = reduce('reduceOr', slice(wide, 6 + stages, wide.width - 6 - stages));
  return field(
    choose(
      tooFar,
      shifted.map(() => fill),
      shifted,
    ),
    0,
    width,
  );
}

/** Long multiplication in half words, whose products and carries fit a word. */
export function multiply(left: Words, right: Words): Words {
  const half = wordBits / 2;
  const [ones, others] = [left, right].map((words) => regroup(words, half).map((digit) => resize(digit, wordBits)));
  const nothing = constantLike(ones[0], 0n);
  const plus = (sum: RtlSignal, term: RtlSignal): RtlSignal =>
    knownValue(term) === 0n ? sum : binary('add', sum, term);
  const digits = ones.map(() => nothing);
  for (const [row, one] of ones.entries()) {
    let carry = nothing;
    for (let column = 0; row + column < digits.length && knownValue(one) !== 0n; column++) {
      const product = knownValue(others[column]) === 0n ? nothing : binary('mul', one, others[column]);
      const sum = plus(plus(product, digits[row + column]), carry);
      digits[row + column] = resize(slice(sum, 0, half), wordBits);
      carry = resize(slice(sum, half, half), wordBits);
    }
  }
  return field(regroup(digits.map((digit) => slice(digit, 0, half))), 0, widthOf(left));
}

/** What it gives for a divisor of 0 does not matter, but it must not trap. */
function divideUnsigned(op: 'div' | 'rem', dividend: Words, divisor: Words): Words {
  const width = widthOf(dividend);
  if (dividend.length === 1)
    return [binary(op, dividend[0], binary('or', divisor[0], resize(not(isNonZero(divisor)), width)))];
  const padded = extend(divisor, width + 1, false);
  const quotient: RtlSignal[] = [];
  let remainder = copies(zeroBit(dividend), width);
  for (let bit = width - 1; bit >= 0; bit--) {
    const trial = regroup([...field(dividend, bit, 1), ...remainder]);
    const goes = less('le', padded, trial, false);
    remainder = field(choose(goes, subtract(trial, padded), trial), 0, width);
    quotient.push(goes);
  }
  return op === 'div' ? regroup(quotient.reverse()) : remainder;
}

/** Signed division divides the magnitudes. So the most negative value divided by -1 wraps, and does not trap. */
export function divide(op: 'div' | 'rem', dividend: Words, divisor: Words, signed: boolean): Words {
  const [belowLeft, belowRight] = [dividend, divisor].map((words) => (signed ? signBit(words) : zeroBit(words)));
  const withSign = (below: RtlSignal, words: Words): Words => (signed ? choose(below, negative(words), words) : words);
  const magnitude = divideUnsigned(op, withSign(belowLeft, dividend), withSign(belowRight, divisor));
  const result = withSign(op === 'div' ? binary('xor', belowLeft, belowRight) : belowLeft, magnitude);
  return choose(isNonZero(divisor), result, copies(zeroBit(dividend), widthOf(dividend)));
}
