import { mask } from '../ir/core/bits.js';

/** Returns `width` seeded random bits on each call (SplitMix64). */
export function randomBits(seed: number): (width: number) => bigint {
  let state = BigInt(seed);
  const mix = (value: bigint, shift: bigint, factor: bigint): bigint =>
    BigInt.asUintN(64, (value ^ (value >> shift)) * factor);
  return (width) => {
    let bits = 0n;
    for (let filled = 0; filled < width; filled += 64) {
      state = BigInt.asUintN(64, state + 0x9e3779b97f4a7c15n);
      bits = (bits << 64n) | mix(mix(mix(state, 30n, 0xbf58476d1ce4e5b9n), 27n, 0x94d049bb133111ebn), 31n, 1n);
    }
    return bits & mask(width);
  };
}
