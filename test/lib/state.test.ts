import { expect, test } from 'vitest';
import * as lib from '../../lib/index.js';
import { maximalTaps } from '../../lib/lfsr-taps.js';
import { expectAgreement } from '../support/differential.js';
import { bitOf, caseOf, clocked, ones, randomInputs, upTo } from './models.js';

const bitwise = (width, bit) => upTo(width).reduce((sum, at) => sum | (BigInt(bit(at)) << BigInt(at)), 0n);

/** Changes one input at a time, since a latch would race otherwise. */
function latched(netlist, next) {
  const now = Object.fromEntries(netlist.ports.map(({ name }) => [name, 0n]));
  const vectors = randomInputs(netlist, 150)
    .flatMap(Object.entries)
    .map(([name, value]) => {
      now[name] = value;
      now.q = next(now);
      return { set: { [name]: value }, expect: { q: now.q } };
    });
  return caseOf(netlist, vectors);
}

test('latches and flip-flops match their models', () => {
  const kinds = [
    [lib.dFlipFlop, (_, set, at) => bitOf(set.d, at)],
    [lib.tFlipFlop, (old, set, at) => (bitOf(set.t, at) ? !old : old)],
    [lib.jkFlipFlop, (old, { j, k }, at) => [old, 0, 1, !old][2n * bitOf(j, at) + bitOf(k, at)]],
  ];
  const pins = [{}, { preset: true }, { clear: true }, { preset: true, clear: true }];
  return expectAgreement(
    [1, 2, 9].flatMap((width) => {
      const forced = ({ clear, preset }) => (clear ? 0n : preset ? ones(width) : undefined);
      return [
        latched(lib.srLatch({ width }), ({ q, s, r }) => (q | s) & ~r),
        latched(lib.dLatch({ width }), ({ q, enable, d }) => (enable ? d : q)),
        ...kinds.flatMap(([part, nextBit]) =>
          pins.map((own) =>
            clocked(part({ width, ...own }), {
              start: 0n,
              outputs: (q, set) => ({ q: forced(set) ?? q }),
              next: (q, set) => forced(set) ?? bitwise(width, (at) => nextBit(bitOf(q, at), set, at)),
            }),
          ),
        ),
      ];
    }),
  );
});

test('preset acts without a clock, and takes over when clear ends', () =>
  expectAgreement([
    caseOf(lib.dFlipFlop({ width: 2, preset: true, clear: true }), [
      { set: { preset: 1 }, expect: { q: 3 } },
      { set: { clear: 1 }, expect: { q: 0 } },
      { set: { clear: 0 }, expect: { q: 3 } },
      { set: { preset: 0 }, expect: { q: 3 } },
    ]),
  ]));

function stepping(netlist, start, step, more = (_) => ({})) {
  const next = (q, set) => (set.rst ? start : set.load ? set.d : set.enable ? step(q, set) : q);
  return clocked(netlist, { start, next, outputs: (q) => ({ q, ...more(q) }) }, 6);
}

test('shift registers and counters match their models', () =>
  expectAgreement(
    [1, 2, 3, 64].flatMap((width) => {
      const all = ones(width);
      const top = BigInt(width - 1);
      const feedback = (q) => maximalTaps[width - 1].reduce((sum, tap) => sum + bitOf(q, tap - 1), 0n) % 2n;
      return [
        stepping(
          lib.shiftRegister({ width }),
          0n,
          (q, set) => (q * 2n + set.serial_in) & all,
          (q) => ({ serial_out: q >> top }),
        ),
        stepping(
          lib.shiftRegister({ width, direction: 'right' }),
          0n,
          (q, set) => q / 2n + (set.serial_in << top),
          (q) => ({ serial_out: q % 2n }),
        ),
        stepping(lib.ringCounter({ width }), 1n, (q) => (q * 2n + (q >> top)) & all),
        stepping(lib.lfsr({ width, seed: all }), all, (q) => (q * 2n + feedback(q)) & all),
        ...[undefined, (all * 2n) / 3n].flatMap((given) => {
          const max = given ?? all;
          return [
            stepping(
              lib.upCounter({ width, max: given }),
              0n,
              (q) => (q < max ? q + 1n : 0n),
              (q) => ({ last: q >= max }),
            ),
            stepping(
              lib.downCounter({ width, max: given }),
              max,
              (q) => (q > 0n ? q - 1n : max),
              (q) => ({ last: q === 0n }),
            ),
          ];
        }),
      ];
    }),
  ));

test('the arbiter and the synchroniser match their models', () =>
  expectAgreement([
    ...[1, 2, 3, 4, 35].map((count) => {
      const winner = (first, { requests }) =>
        upTo(count)
          .map((step) => (first + step) % count)
          .find((at) => bitOf(requests, at));
      const model = {
        start: 0,
        outputs: (first, set) => ({ grants: set.requests ? 1n << BigInt(winner(first, set)) : 0 }),
        next: (first, set) => (set.rst ? 0 : set.enable && set.requests ? (winner(first, set) + 1) % count : first),
      };
      return clocked(lib.roundRobinArbiter({ count }), model, 6);
    }),
    ...[2, 3].map((stages) =>
      clocked(lib.synchronizer({ width: 2, stages }), {
        start: new Array(stages).fill(0n),
        outputs: ([q]) => ({ q }),
        next: (line, { d }) => [...line.slice(1), d],
      }),
    ),
  ]));

/** A prime factor of 2^n - 1 that divides no smaller 2^d - 1 is 1 modulo n, so only those are tried. */
function mersenneFactors(degree) {
  const primes = [];
  let rest = ones(degree);
  for (let order = 2; order <= degree; order++) {
    if (degree % order !== 0) continue;
    let part = ones(order);
    for (const prime of primes) while (part % prime === 0n) part /= prime;
    const step = BigInt(order % 2 ? 2 * order : order);
    for (let trial = step + 1n; trial * trial <= part; trial += step) {
      if (part % trial === 0n) primes.push(trial);
      while (part % trial === 0n) part /= trial;
    }
    if (part > 1n) primes.push(part);
  }
  for (const prime of primes) while (rest % prime === 0n) rest /= prime;
  expect(rest).toBe(1n);
  return primes;
}

/** Whether x has order 2^n - 1 modulo the polynomial. */
function isPrimitive(taps) {
  const [degree] = taps;
  const modulus = taps.reduce((sum, tap) => sum | (1n << BigInt(tap)), 1n);
  const reduced = (value) => (bitOf(value, degree) ? value ^ modulus : value);
  const times = (left, right) =>
    [...right.toString(2)].reduce((sum, digit) => reduced(sum << 1n) ^ (digit === '1' ? left : 0n), 0n);
  const power = (exponent) =>
    [...exponent.toString(2)].reduce((sofar, digit) => reduced(times(sofar, sofar) << BigInt(digit)), 1n);
  return power(ones(degree)) === 1n && mersenneFactors(degree).every((prime) => power(ones(degree) / prime) !== 1n);
}

test('the default taps are of maximal length', () => {
  expect(maximalTaps.map(([degree]) => degree)).toEqual(upTo(64).map((index) => index + 1));
  expect(maximalTaps.filter((taps) => !isPrimitive(taps))).toEqual([]);
  // The first has factors. The others have none, but short periods.
  expect(
    [
      [4, 2],
      [4, 3, 2, 1],
      [8, 4, 3, 1],
    ].filter(isPrimitive),
  ).toEqual([]);
});
