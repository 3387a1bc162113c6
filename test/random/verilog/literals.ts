/** Random numbers in each spelling. */
import { randomBits } from '../../support/differential/random.js';
import type { Scope } from './scope.js';
import { randomWidth } from './types.js';

const radices = { b: 2, o: 8, d: 10, h: 16 };

function based({ random }: Scope, value: bigint, signed: boolean): string {
  const [letter, radix] = random.pick(Object.entries(radices));
  const digits = value.toString(radix);
  return `'${signed ? 's' : ''}${letter}${random.oneIn(6) ? digits.replace(/(.{3})(?=.)/g, '$1_') : digits}`;
}

export function sizedLiteral(scope: Scope, width: number, signed = scope.random.oneIn(3)): string {
  return `${width}${based(scope, randomBits(width, scope.random.below), signed)}`;
}

export function literal(scope: Scope): { text: string; width: number } {
  const { random, sized } = scope;
  const width = randomWidth(scope);
  return random.weighted(
    [6, () => ({ text: sizedLiteral(scope, width), width })],
    [!sized && 4, () => ({ text: `${random.below(10)}`, width: 32 })],
    [!sized && 1, () => ({ text: `${randomBits(31, random.below)}`, width: 32 })],
    [!sized && 1, () => ({ text: based(scope, randomBits(32, random.below), false), width: 32 })],
    // Tools differ on whether the first digit of a signed number without a size is its sign.
    [!sized && 1, () => ({ text: `'sd${random.below(100)}`, width: 32 })],
    [!sized && scope.dialect !== 'verilog' && 1, () => ({ text: random.pick(["'0", "'1"]), width: 1 })],
  );
}

/** A binary number in which some digits are one of `wildcards`. */
export function wildcardLiteral({ random }: Scope, width: number, wildcards: string): string {
  const digits = random.several(width, width, () => random.pick([...(random.oneIn(3) ? wildcards : '01')]));
  return `${width}'b${digits.join('')}`;
}
