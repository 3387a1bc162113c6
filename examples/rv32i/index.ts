import { assemble } from './assembler.js';
import { sumOfPrimes, workload } from './programs.js';
import { system } from './system.js';

/**
 * A RISC-V computer that adds up the primes below 100, and halts with 1060 on `result`. With `forever` it sorts random
 * numbers without end instead, and `result` is a running checksum.
 */
export default function rv32i({ forever = false }: { forever?: boolean } = {}): ReturnType<typeof system> {
  return system({ program: assemble(forever ? workload : sumOfPrimes) });
}
