import { test } from 'vitest';
import { sint, uint } from '../../index.js';
import * as lib from '../../lib/index.js';
import { expectAgreement } from '../support/differential.js';
import { bitOf, combinational, ones, upTo } from './models.js';

const countOnes = (value) => [...value.toString(2)].filter((digit) => digit === '1').length;

function sumOf(width, a, b, carry, subtract) {
  const exact = (left, right) => (subtract ? left - right - carry : left + right + carry);
  const unsigned = exact(a, b);
  const signed = exact(BigInt.asIntN(width, a), BigInt.asIntN(width, b));
  const result = BigInt.asUintN(width, unsigned);
  return { result, carry: result !== unsigned, overflow: BigInt.asIntN(width, signed) !== signed };
}

function aluModel(width, { operation, a, b }) {
  const name = lib.AluOperation.members[operation];
  const distance = b > width ? BigInt(width) : b;
  const plain = {
    And: a & b,
    Or: a | b,
    Xor: a ^ b,
    ShiftLeft: a << distance,
    ShiftRight: a >> distance,
    ShiftRightArithmetic: BigInt.asIntN(width, a) >> distance,
  }[name];
  const outcome =
    plain === undefined
      ? sumOf(width, a, b, 0n, name === 'Subtract')
      : { result: plain & ones(width), carry: 0, overflow: 0 };
  return { ...outcome, zero: outcome.result === 0n, negative: bitOf(outcome.result, width - 1) };
}

test('arithmetic and logic parts match their models', () =>
  expectAgreement(
    [1, 2, 3, 4, 65].flatMap((width) => [
      combinational(lib.adder({ width }), ({ a, b, carry_in }) => {
        const { result, carry, overflow } = sumOf(width, a, b, carry_in, false);
        return { sum: result, carry_out: carry, overflow };
      }),
      combinational(lib.adderSubtractor({ width }), ({ a, b, carry_in, subtract }) => {
        const { result, carry, overflow } = sumOf(width, a, b, carry_in, subtract);
        return { result, carry_out: carry, overflow };
      }),
      combinational(lib.populationCount({ width }), ({ data }) => ({ ones: countOnes(data) })),
      combinational(lib.alu({ width }), (inputs) => aluModel(width, inputs)),
      ...[false, true].flatMap((flag) => [
        combinational(lib.multiplier({ width, signed: flag }), ({ a, b }) => ({ product: a * b })),
        combinational(lib.comparator({ width, signed: flag }), ({ a, b }) => ({
          less: a < b,
          equal: a === b,
          greater: a > b,
        })),
        combinational(lib.parityGenerator({ width, odd: flag }), ({ data }) => ({
          parity: countOnes(data) % 2 !== +flag,
        })),
        combinational(lib.parityChecker({ width, odd: flag }), ({ data, parity }) => ({
          mismatch: (countOnes(data) + Number(parity)) % 2 !== +flag,
        })),
      ]),
    ]),
  ));

const strokes = 'abcdef bc abdeg abcdg bcfg acdfg acdefg abc abcdefg abcdfg abcefg cdefg adef bcdeg adefg aefg'.split(
  ' ',
);

test('selection parts match their models', () =>
  expectAgreement([
    ...[1, 2, 3, 4, 5, 70].flatMap((count) => [
      combinational(lib.decoder({ count }), ({ enable, index }) => ({
        one_hot: enable && index < count ? 2n ** index : 0,
      })),
      ...['lowest', 'highest'].map((priority) =>
        combinational(lib.priorityEncoder({ count, priority }), ({ requests }) => {
          const asking = upTo(count).filter((position) => bitOf(requests, position));
          return { index: asking.at(priority === 'lowest' ? 0 : -1) ?? 0, valid: asking.length > 0 };
        }),
      ),
      combinational(lib.multiplexer({ shape: uint(2), count }), (set) => ({ data: set[`inputs_${set.index}`] ?? 0 })),
      combinational(lib.demultiplexer({ shape: sint(2), count }), ({ index, data }) =>
        Object.fromEntries(upTo(count).map((at) => [`outputs_${at}`, at === Number(index) ? data : 0])),
      ),
    ]),
    ...[false, true].map((activeLow) =>
      combinational(lib.sevenSegmentDecoder({ activeLow }), ({ digit }) => ({
        segments: [...'gfedcba'].map((segment) => Number(strokes[digit].includes(segment) !== activeLow)).join(''),
      })),
    ),
  ]));
