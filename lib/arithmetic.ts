/** Combinational arithmetic and logic. */
import { concat, constant, replicate } from '../ir/builder/operands.js';
import { bitType, sint, type Type, uint } from '../ir/core/types.js';
import { enumeration } from '../ir/language/enumeration.js';
import { defineModule } from '../ir/language/module.js';
import { input, output } from '../ir/language/ports.js';
import type { RtlNetlist } from '../ir/netlist.js';
import type { RtlSignal } from '../ir/signal.js';
import { checked, flag, indexType, size } from './parameters.js';

function operands<W extends number>(type: Type<W>) {
  return { a: input(type, { doc: 'The left operand.' }), b: input(type, { doc: 'The right operand.' }) };
}

const overflow = output(bitType, { doc: 'The result does not fit as a signed number.' });

function add(m: RtlNetlist, a: RtlSignal, b: RtlSignal, carryIn: RtlSignal<1>) {
  const total = m.wire('total', a.addFull(b).add(carryIn.resize(a.width + 1)));
  const sum = total.part(0, a.width);
  return { sum, carry: total.msb(), overflow: a.msb().eq(b.msb()).and(sum.msb().ne(a.msb())) };
}

/** One adder does both, since `a - b - borrow` is `a + ~b + ~borrow`. */
function addOrSubtract(m: RtlNetlist, a: RtlSignal, b: RtlSignal, carryIn: RtlSignal<1>, subtract: RtlSignal<1>) {
  const added = add(m, a, m.wire('addend', b.xor(replicate(subtract, b.width))), carryIn.xor(subtract));
  return { ...added, carry: added.carry.xor(subtract) };
}

/** `a + b + carry_in`. */
export const adder = defineModule(
  'adder',
  <W extends number>(m: RtlNetlist, parameters: { width: W }) => {
    const { width } = checked(m, parameters, { width: size });
    const io = m.io({
      ...operands(uint(width)),
      carry_in: input(bitType, { doc: 'Adds one more.' }),
      sum: output(uint(width), { doc: 'a + b + carry_in, wrapped.' }),
      carry_out: output(bitType, { doc: 'The result does not fit as an unsigned number.' }),
      overflow,
    });
    const added = add(m, io.a, io.b, io.carry_in);
    io.sum.assign(added.sum);
    io.carry_out.assign(added.carry);
    io.overflow.assign(added.overflow);
    return io;
  },
  { doc: 'An adder with carry and overflow.' },
);

/** `a + b + carry_in`, or `a - b - carry_in`. In a subtraction both carries are borrows, so parts chain either way. */
export const adderSubtractor = defineModule(
  'adder_subtractor',
  <W extends number>(m: RtlNetlist, parameters: { width: W }) => {
    const { width } = checked(m, parameters, { width: size });
    const io = m.io({
      ...operands(uint(width)),
      subtract: input(bitType, { doc: 'Subtracts b instead of adding it.' }),
      carry_in: input(bitType, { doc: 'Adds, or subtracts, one more.' }),
      result: output(uint(width), { doc: 'The sum or difference, wrapped.' }),
      carry_out: output(bitType, { doc: 'The carry of a sum, or the borrow of a difference.' }),
      overflow,
    });
    const added = addOrSubtract(m, io.a, io.b, io.carry_in, io.subtract);
    io.result.assign(added.sum);
    io.carry_out.assign(added.carry);
    io.overflow.assign(added.overflow);
    return io;
  },
  { doc: 'An adder and subtractor with carry and overflow.' },
);

interface NumberParameters<W> {
  width: W;
  /** Makes the ports `sint`. */
  signed?: boolean;
}

/** The exact product, twice as wide as an operand. */
export const multiplier = defineModule(
  'multiplier',
  <W extends number>(m: RtlNetlist, parameters: NumberParameters<W>) => {
    const { width, signed } = checked(m, parameters, { width: size, signed: flag });
    const typeOf = signed ? sint : uint;
    const io = m.io({ ...operands(typeOf(width)), product: output(typeOf(2 * width), { doc: 'a * b, exactly.' }) });
    io.product.assign(io.a.mulFull(io.b));
    return io;
  },
  { doc: 'A combinational multiplier.' },
);

/** Exactly one of `less`, `equal` and `greater` is 1. */
export const comparator = defineModule(
  'comparator',
  <W extends number>(m: RtlNetlist, parameters: NumberParameters<W>) => {
    const { width, signed } = checked(m, parameters, { width: size, signed: flag });
    const io = m.io({
      ...operands(signed ? sint(width) : uint(width)),
      less: output(bitType, { doc: 'a < b.' }),
      equal: output(bitType, { doc: 'a = b.' }),
      greater: output(bitType, { doc: 'a > b.' }),
    });
    io.less.assign(io.a.lt(io.b));
    io.equal.assign(io.a.eq(io.b));
    io.greater.assign(io.less.or(io.equal).not());
    return io;
  },
  { doc: 'A magnitude comparator.' },
);

interface ParityParameters<W> {
  width: W;
  /** The data and its parity bit hold an odd number of ones, not an even one. */
  odd?: boolean;
}

/** The parity bit of a word. */
export const parityGenerator = defineModule(
  'parity_generator',
  <W extends number>(m: RtlNetlist, parameters: ParityParameters<W>) => {
    const { width, odd = false } = checked(m, parameters, { width: size, odd: flag });
    const io = m.io({
      data: input(uint(width), { doc: 'The word to protect.' }),
      parity: output(bitType, { doc: `Makes the number of ones ${odd ? 'odd' : 'even'}.` }),
    });
    io.parity.assign(io.data.reduceXor().xor(odd));
    return io;
  },
  { doc: 'A parity generator.' },
);

/** Checks a word against the bit that {@link parityGenerator} gives for it. */
export const parityChecker = defineModule(
  'parity_checker',
  <W extends number>(m: RtlNetlist, parameters: ParityParameters<W>) => {
    const { width, odd = false } = checked(m, parameters, { width: size, odd: flag });
    const io = m.io({
      data: input(uint(width), { doc: 'The word to check.' }),
      parity: input(bitType, { doc: 'Its parity bit.' }),
      mismatch: output(bitType, { doc: `The number of ones is not ${odd ? 'odd' : 'even'}.` }),
    });
    io.mismatch.assign(concat(io.parity, io.data).reduceXor().xor(odd));
    return io;
  },
  { doc: 'A parity checker.' },
);

/** Counts ones with a balanced tree of adders. */
export const populationCount = defineModule(
  'population_count',
  <W extends number>(m: RtlNetlist, parameters: { width: W }) => {
    const { width } = checked(m, parameters, { width: size });
    const io = m.io({
      data: input(uint(width), { doc: 'The word to count in.' }),
      ones: output(indexType(width + 1), { doc: 'How many of its bits are 1.' }),
    });
    const terms = io.data.bits().map((bit) => bit.resize(io.ones.width));
    io.ones.assign(terms.reduce((left, right) => left.add(right)));
    return io;
  },
  { doc: 'Counts the ones in a word.' },
);

/** What an {@link alu} can do. The codes count from 0 in this order. */
export const AluOperation = enumeration('AluOperation', [
  'Add',
  'Subtract',
  'And',
  'Or',
  'Xor',
  'ShiftLeft',
  'ShiftRight',
  'ShiftRightArithmetic',
]);

/** An arithmetic and logic unit. Only `Add` and `Subtract` set `carry` and `overflow`; the others clear them. */
export const alu = defineModule(
  'alu',
  <W extends number>(m: RtlNetlist, parameters: { width: W }) => {
    const { width } = checked(m, parameters, { width: size });
    const io = m.io({
      operation: input(AluOperation, { doc: 'What to compute. A shift moves a by the whole of b.' }),
      ...operands(uint(width)),
      result: output(uint(width), { doc: 'The result, wrapped.' }),
      zero: output(bitType, { doc: 'The result is 0.' }),
      negative: output(bitType, { doc: 'The highest bit of the result.' }),
      carry: output(bitType, { doc: 'The carry of a sum, or the borrow of a difference.' }),
      overflow,
    });
    const { operation, a, b, result } = io;
    const added = addOrSubtract(m, a, b, constant(0, bitType), m.wire('subtract', operation.is('Subtract')));
    operation.match({
      Add: () => result.assign(added.sum),
      Subtract: () => result.assign(added.sum),
      And: () => result.assign(a.and(b)),
      Or: () => result.assign(a.or(b)),
      Xor: () => result.assign(a.xor(b)),
      ShiftLeft: () => result.assign(a.shl(b)),
      ShiftRight: () => result.assign(a.shr(b)),
      ShiftRightArithmetic: () => result.assign(a.asSigned().shr(b).asUnsigned()),
    });
    const arithmetic = m.wire('arithmetic', operation.is('Add', 'Subtract'));
    io.zero.assign(result.eq(0));
    io.negative.assign(result.msb());
    io.carry.assign(arithmetic.and(added.carry));
    io.overflow.assign(arithmetic.and(added.overflow));
    return io;
  },
  { doc: 'An arithmetic and logic unit with condition flags.' },
);
