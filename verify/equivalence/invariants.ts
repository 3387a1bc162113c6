/**
 * Finds candidate invariants: guesses about which state bits of two designs are always equal, or constant. Induction
 * starts from an arbitrary state, even one in which two copies of a register differ. Invariants exclude such states.
 * Each candidate is proved before a proof relies on it.
 */

import { mask, sliceBits } from '../../ir/core/bits.js';
import type { RtlSignal } from '../../ir/signal.js';
import { appendTo } from '../../ir/support/collections.js';
import { randomBits } from '../../sim/random.js';
import { Simulator } from '../../sim/simulator.js';
import { type CandidateInvariant, Miter, type Pair } from './miter.js';
import type { Variable } from './system.js';

const runs = 4;
const stepsPerRun = 64;
/** Bits that cannot be matched by name are compared in pairs, up to this many times. */
const mostComparisons = 4_000_000;

function byName({ first, second }: Pair): CandidateInvariant[] {
  const withName = new Map<string, Variable[]>();
  for (const variable of second.variables) if (variable.name) appendTo(withName, variable.name, variable);
  return first.variables.flatMap((variable) =>
    (withName.get(variable.name) ?? []).flatMap((other) => {
      const low = Math.max(variable.offset, other.offset);
      const width = Math.min(variable.offset + variable.wire.width, other.offset + other.wire.width) - low;
      return width > 0
        ? [{ variable, offset: low - variable.offset, width, equals: { variable: other, offset: low - other.offset } }]
        : [];
    }),
  );
}

/**
 * Simulates the miter on random inputs. For each bit of each register, gives its values over time as the bits of one
 * number.
 */
function histories(miter: Miter): Map<RtlSignal, bigint[]> {
  const registers = miter.netlist.signals.filter((signal) => signal.isRegister());
  const inputs = miter.netlist.ports.filter(({ direction, name }) => direction === 'input' && name !== 'clock');
  const digits = new Map(registers.map((register): [RtlSignal, string[]] => [register, []]));
  const random = randomBits(1);
  const sim = new Simulator(miter.netlist, { seed: 1 });
  for (let run = 0; run < runs; run++) {
    // A single bit mostly stays at one level for a whole run, as a reset must if anything is to happen.
    const usual = inputs.map(() => random(1));
    for (let step = 0; step < stepsPerRun; step++) {
      for (const [{ name }, samples] of digits) samples.push(sim.bits(name));
      const valueFor = ({ width, type }: RtlSignal, at: number): bigint => {
        const bits = width > 1 || run === 0 ? random(width) : usual[at] ^ BigInt(random(3) === 0n);
        return type.signed ? BigInt.asIntN(width, bits) : bits;
      };
      sim.set(Object.fromEntries(inputs.map((input, at) => [input.name, valueFor(input, at)])));
      sim.tick(1, 'clock');
    }
  }
  const column = (samples: readonly string[], bit: number): bigint =>
    BigInt(`0b${samples.map((sample) => sample.at(-1 - bit)).join('')}`);
  return new Map(
    [...digits].map(([register, samples]) => [
      register,
      Array.from({ length: register.width }, (_, bit) => column(samples, bit)),
    ]),
  );
}

/** Candidates for the bits that were not matched by name, from their values in simulation. */
function byBehaviour(pair: Pair, named: readonly CandidateInvariant[]): CandidateInvariant[] {
  const covered = new Map<Variable, bigint>();
  for (const { variable, offset, width } of named)
    covered.set(variable, (covered.get(variable) ?? 0n) | (mask(width) << BigInt(offset)));
  const open = pair.first.variables.filter((variable) => (covered.get(variable) ?? 0n) !== mask(variable.wire.width));
  if (open.length === 0) return [];
  const miter = new Miter(pair, [], 'running');
  const history = histories(miter);
  const others = [...miter.secondState].flatMap(([variable, state]) =>
    (history.get(state) ?? []).map((values, offset) => ({ variable, offset, values })),
  );
  const candidates: CandidateInvariant[] = [];
  let budget = mostComparisons;
  for (const [variable, { value, unknown }] of miter.firstState) {
    for (const [offset, values] of (history.get(value) ?? []).entries()) {
      const defined = mask(runs * stepsPerRun) ^ (history.get(unknown)?.[offset] ?? 0n);
      if (((covered.get(variable) ?? 0n) >> BigInt(offset)) & 1n || defined === 0n) continue;
      const steady = (values & defined) === 0n || (values & defined) === defined;
      if (steady) candidates.push({ variable, offset, width: 1, equals: values & defined ? 1n : 0n });
      budget -= others.length;
      const alike = budget > 0 ? others.filter((other) => ((other.values ^ values) & defined) === 0n) : [];
      // If a bit never changed or has many matches, prefer the bits at the same position in their register.
      const likeliest = steady || alike.length > 4 ? alike.filter((other) => other.offset === offset) : alike;
      for (const equals of likeliest.slice(0, 4)) candidates.push({ variable, offset, width: 1, equals });
    }
  }
  return candidates;
}

function holdsAtPowerUp({ variable, offset, width, equals }: CandidateInvariant): boolean {
  const own = sliceBits(variable.initial, offset, width);
  const other =
    typeof equals === 'bigint'
      ? { value: equals, unknown: 0n }
      : sliceBits(equals.variable.initial, equals.offset, width);
  return (((own.value ^ other.value) | other.unknown) & ~own.unknown) === 0n;
}

/** Candidates that hold at power-up and may hold for ever, the likeliest first. */
export function guessInvariants(pair: Pair): CandidateInvariant[] {
  const named = byName(pair).filter(holdsAtPowerUp);
  return [...named, ...byBehaviour(pair, named).filter(holdsAtPowerUp)];
}
