/** Rules for `$macc` and `$macc_v2`. Each is a sum of products, whose operands are packed into a few ports. */
import { zeroBits } from '../../ir/core/bits.js';
import { uint } from '../../ir/core/types.js';
import { binary } from '../../ir/logic/expressions.js';
import type { RtlSignal } from '../../ir/signal.js';
import type { Cell } from './cell.js';
import { extended, plus, rule, widthOf } from './operands.js';
import type { Wiring } from './wiring.js';

interface Term {
  readonly value: RtlSignal;
  readonly negated: boolean;
}

/** Takes one operand after another from a port, each at the width of the result. */
function operandsOn(cell: Cell, wiring: Wiring, port: string): (width: number, signed: boolean) => RtlSignal {
  const bits = cell.bits(port);
  let taken = 0;
  return (width, signed) => {
    taken += width;
    if (taken > bits.length) cell.malformed(`has too few bits on port \`${port}\``);
    return extended(wiring.read(bits, taken - width, width), signed, widthOf(cell, 'Y'));
  };
}

/** Reads a number of `width` bits from bit `low` of a parameter. */
function fieldsOf(cell: Cell, parameter: string): (low: number, width?: number) => number {
  const digits = cell.digits(parameter);
  return (low, width = 1) => {
    const end = Math.max(digits.length - low, 0);
    return Number.parseInt(digits.slice(Math.max(end - width, 0), end), 2) || 0;
  };
}

function total(cell: Cell, wiring: Wiring, terms: readonly Term[]): RtlSignal {
  let sum = wiring.netlist.constantOf(uint(widthOf(cell, 'Y')), zeroBits);
  for (const { value, negated } of terms) if (!negated) sum = plus(sum, value);
  for (const { value, negated } of terms) if (negated) sum = binary('sub', sum, value);
  return sum;
}

export const multiplyAccumulate = rule((cell, wiring) => {
  const field = fieldsOf(cell, 'CONFIG');
  const next = operandsOn(cell, wiring, 'A');
  const sizeWidth = Math.max(field(0, 4), 1);
  const stride = 2 + 2 * sizeWidth;
  const limit = Math.min(cell.count('CONFIG_WIDTH'), cell.digits('CONFIG').length + stride);
  const terms: Term[] = [];
  for (let at = 4; at + stride <= limit; at += stride) {
    const signed = field(at) === 1;
    const secondWidth = field(at + 2 + sizeWidth, sizeWidth);
    const first = next(field(at + 2, sizeWidth), signed);
    const value = secondWidth > 0 ? binary('mul', first, next(secondWidth, signed)) : first;
    terms.push({ value, negated: field(at + 1) === 1 });
  }
  const nextBit = operandsOn(cell, wiring, 'B');
  return total(cell, wiring, terms.concat(cell.bits('B').map(() => ({ value: nextBit(1, false), negated: false }))));
});

export const multiplyAccumulateV2 = rule((cell, wiring) => {
  const [a, b, c] = ['A', 'B', 'C'].map((port) => {
    const widths = fieldsOf(cell, `${port}_WIDTHS`);
    const next = operandsOn(cell, wiring, port);
    const signs = fieldsOf(cell, `${port}_SIGNED`);
    return {
      isSigned: (index: number): boolean => signs(index) === 1,
      take: (index: number, signed: boolean): RtlSignal => next(widths(16 * index, 16), signed),
    };
  });
  const termsOf = (count: string, negation: string, value: (index: number) => RtlSignal): Term[] => {
    const length = Math.min(cell.count(count), cell.digits(negation).length);
    const negated = fieldsOf(cell, negation);
    if (length < cell.count(count)) cell.malformed(`has too few bits in its parameter \`${negation}\``);
    return Array.from({ length }, (_, index) => ({ value: value(index), negated: negated(index) === 1 }));
  };
  const products = termsOf('NPRODUCTS', 'PRODUCT_NEGATED', (index) => {
    const signed = a.isSigned(index) && b.isSigned(index);
    return binary('mul', a.take(index, signed), b.take(index, signed));
  });
  const addends = termsOf('NADDENDS', 'ADDEND_NEGATED', (index) => c.take(index, c.isSigned(index)));
  return total(cell, wiring, products.concat(addends));
});
