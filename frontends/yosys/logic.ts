/**
 * Rules that turn Yosys's bitwise cells, comparisons, multiplexers and look-up tables into operators. Yosys's
 * `simlib.v` defines those cells.
 */
import { known, unknownBits } from '../../ir/core/bits.js';
import { bitType, uint } from '../../ir/core/types.js';
import { both, either, inverse } from '../../ir/logic/conditions.js';
import {
  binary,
  cast,
  combine,
  compare,
  concatenate,
  constantLike,
  dynamicPart,
  freeConstant,
  not,
  reduce,
  select,
  writtenAt,
} from '../../ir/logic/expressions.js';
import type { RtlSignal } from '../../ir/signal.js';
import { type Bit, floating, isUndefined, one, zero } from './bit.js';
import type { Cell } from './cell.js';
import { bothSigned, fittedRule, isNonzero, operand, operands, rule, widthOf } from './operands.js';
import type { Rule, Wiring } from './wiring.js';

type Unary = (value: RtlSignal) => RtlSignal;
type Binary = (left: RtlSignal, right: RtlSignal) => RtlSignal;

/** Works at the width of the result, as the low bits do not depend on the high ones. */
export function wrapping(compute: Binary): Rule {
  return rule((cell, wiring) => compute(...operands(cell, wiring, widthOf(cell, 'Y'))));
}

export function wrappingUnary(compute: Unary): Rule {
  return rule((cell, wiring) => compute(operand(cell, wiring, 'A', cell.flag('A_SIGNED'), widthOf(cell, 'Y'))));
}

const reduction = (compute: Unary): Rule => fittedRule((cell, wiring) => compute(operand(cell, wiring, 'A')));

const logical = (compute: Binary): Rule =>
  fittedRule((cell, wiring) => compute(isNonzero(operand(cell, wiring, 'A')), isNonzero(operand(cell, wiring, 'B'))));

const commonWidth = (cell: Cell): number => Math.max(widthOf(cell, 'A'), widthOf(cell, 'B'));

const equality = (op: 'eq' | 'ne'): Rule =>
  fittedRule((cell, wiring) => writtenAt(compare(op, ...operands(cell, wiring, commonWidth(cell))), cell.location));

function ordering(op: 'lt' | 'le', swapped: boolean): Rule {
  return fittedRule((cell, wiring) => {
    const width = commonWidth(cell);
    const [a, b] = operands(cell, wiring, width).map((value) => cast(value, width > 0 && bothSigned(cell)));
    return writtenAt(swapped ? compare(op, b, a) : compare(op, a, b), cell.location);
  });
}

/** `===` in hardware, where a net is 0 or 1: a constant `x` or `z` equals only itself. */
function identical(op: 'eq' | 'ne', wiring: Wiring, left: readonly Bit[], right: readonly Bit[]): RtlSignal {
  if (left.some((bit, index) => bit !== right[index] && (isUndefined(bit) || isUndefined(right[index])))) {
    return freeConstant(bitType, known(op === 'eq' ? 0n : 1n));
  }
  const [a, b] = [left, right].map((bits) => wiring.read(bits.filter((bit) => !isUndefined(bit))));
  return compare(op, a, b);
}

function caseEquality(op: 'eq' | 'ne'): Rule {
  return fittedRule((cell, wiring) => {
    const [a, b] = [cell.bits('A'), cell.bits('B')].map((bits) => {
      const padding = (bothSigned(cell) ? bits.at(-1) : undefined) ?? zero;
      return Array.from({ length: commonWidth(cell) }, (_, index) => bits[index] ?? padding);
    });
    return identical(op, wiring, a, b);
  });
}

/** One of the words that a multiplexer chooses from. Nothing if it is all `z`, which the enable of a bus handles. */
function arm(wiring: Wiring, bits: readonly Bit[], low: number, width: number): RtlSignal | undefined {
  for (let index = low; index < low + width; index++)
    if (bits[index] !== floating) return wiring.read(bits, low, width);
  return undefined;
}

/**
 * `$mux` and `$pmux`. Several active selects give `x`, so any priority is right. `proc` puts the first case of the
 * source last. Letting the last one win therefore matches a simulator, even where the cases of a `parallel_case`
 * overlap.
 */
export const multiplexer = rule((cell, wiring) => {
  const width = cell.width('Y');
  const selects = cell.bits('S');
  const words = cell.bits('B', width * selects.length);
  let result = arm(wiring, cell.bits('A', width), 0, width);
  for (let index = 0; index < selects.length; index++) {
    const word = arm(wiring, words, index * width, width);
    result = word && result ? select(wiring.read(selects, index, 1), word, result) : (word ?? result);
  }
  return result ?? freeConstant(uint(width), unknownBits(width));
});

/** Chooses a word by a binary number whose lowest bit comes first. */
export function selectTree(selects: readonly RtlSignal[], words: readonly RtlSignal[]): RtlSignal {
  let level = words;
  for (const condition of selects) {
    const pairs = level;
    level = Array.from({ length: pairs.length / 2 }, (_, at) => select(condition, pairs[2 * at + 1], pairs[2 * at]));
  }
  return level[0];
}

const binaryMultiplexer = rule((cell, wiring) => {
  const width = cell.width('Y');
  const selects = cell.bits('S');
  const bits = cell.bits('A', width * 2 ** selects.length);
  if (width === 0) return wiring.read(bits);
  const words = Array.from({ length: bits.length / width }, (_, index) => wiring.read(bits, index * width, width));
  return selectTree(
    selects.map((bit) => wiring.readBit(bit)),
    words,
  );
});

const demultiplexer = rule((cell, wiring) => {
  const word = wiring.read(cell.bits('A'));
  const index = wiring.read(cell.bits('S'));
  if (cell.bits('Y', word.width * 2 ** index.width).length === 0) return word;
  const lanes = Array.from({ length: 2 ** index.width }, (_, lane) =>
    select(compare('eq', index, constantLike(index, BigInt(lane))), word, constantLike(word, 0n)),
  );
  return concatenate(lanes.reverse());
});

/** Reads ports that are all as wide as `Y`. */
export function sameWidthInputs(cell: Cell, wiring: Wiring, ports: readonly string[]): RtlSignal[] {
  const width = cell.width('Y');
  return ports.map((port) => wiring.read(cell.bits(port, width)));
}

const bitwiseMultiplexer = rule((cell, wiring) => {
  const [a, b, s] = sameWidthInputs(cell, wiring, ['A', 'B', 'S']);
  return binary('or', binary('and', s, b), binary('and', not(s), a));
});

const bitwiseIdentity = rule((cell, wiring) => {
  const right = cell.bits('B', cell.width('A'));
  const results = cell.bits('A').map((bit, index) => identical('eq', wiring, [bit], [right[index]]));
  return concatenate(results.reverse());
});

const lookUpTable = rule((cell, wiring) => {
  const index = wiring.read(cell.bits('A'));
  if (index.width > 20) cell.unsupported(`${cell} has ${index.width} inputs`, 'run `lut2mux` in Yosys');
  return dynamicPart(wiring.read(cell.constant('LUT', 2 ** index.width)), index, 1, 'x');
});

const sumOfProducts = rule((cell, wiring) => {
  const inputs = cell.bits('A').map((bit) => wiring.readBit(bit));
  const depth = cell.count('DEPTH');
  const digits = cell.digits('TABLE').length;
  // Rows past the end of the table are all alike, so one stands for them.
  const rows = Math.min(depth, Math.ceil(digits / Math.max(2 * inputs.length, 1)) + 1);
  const table = cell.constant('TABLE', 2 * inputs.length * rows);
  const products = Array.from({ length: rows }, (_, row) => {
    const literals = inputs.flatMap((input, column) => {
      const at = 2 * (row * inputs.length + column);
      return [...(table[at] === one ? [inverse(input)] : []), ...(table[at + 1] === one ? [input] : [])];
    });
    return combine('and', literals);
  });
  return combine('or', products);
});

const passThrough = rule((cell, wiring) => wiring.read(cell.bits('A')));

export const logicRules: Readonly<Record<string, Rule>> = {
  $not: wrappingUnary(not),
  $pos: wrappingUnary((value) => value),
  $buf: passThrough,
  $tribuf: passThrough,
  $and: wrapping((a, b) => binary('and', a, b)),
  $or: wrapping((a, b) => binary('or', a, b)),
  $xor: wrapping((a, b) => binary('xor', a, b)),
  $xnor: wrapping((a, b) => not(binary('xor', a, b))),
  $reduce_and: reduction((value) => reduce('reduceAnd', value)),
  $reduce_or: reduction(isNonzero),
  $reduce_bool: reduction(isNonzero),
  $reduce_xor: reduction((value) => reduce('reduceXor', value)),
  $reduce_xnor: reduction((value) => not(reduce('reduceXor', value))),
  $logic_not: reduction((value) => (value.width === 1 ? not(value) : compare('eq', value, constantLike(value, 0n)))),
  $logic_and: logical(both),
  $logic_or: logical(either),
  $eq: equality('eq'),
  $ne: equality('ne'),
  $eqx: caseEquality('eq'),
  $nex: caseEquality('ne'),
  $bweqx: bitwiseIdentity,
  $lt: ordering('lt', false),
  $le: ordering('le', false),
  $gt: ordering('lt', true),
  $ge: ordering('le', true),
  $mux: multiplexer,
  $pmux: multiplexer,
  $bmux: binaryMultiplexer,
  $demux: demultiplexer,
  $bwmux: bitwiseMultiplexer,
  $lut: lookUpTable,
  $sop: sumOfProducts,
  $slice: fittedRule((cell, wiring) => wiring.read(cell.bits('A').slice(cell.count('OFFSET')))),
  $concat: rule((cell, wiring) => wiring.read(cell.bits('A').concat(cell.bits('B')))),
};
