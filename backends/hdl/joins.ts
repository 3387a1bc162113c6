/** Finds the pieces of a register that the passes have split, so that they can be printed as one vector again. */
import { type Bits, spliceBits, unknownBits } from '../../ir/core/bits.js';
import { sameClock } from '../../ir/core/cells.js';
import { forEachAssignment } from '../../ir/core/statements.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import type { RtlSignal, RtlSyncSignal } from '../../ir/signal.js';

/** A register that is printed as bits of a wider one. */
interface Joined {
  readonly vector: RtlSignal;
  readonly offset: number;
}

/**
 * The passes cut a register that is written in slices into pieces. Where the pieces of one clock still make up the
 * named vector, they are printed as slices of it again.
 */
export class Joins {
  readonly pieces = new Map<RtlSignal, Joined>();
  /** The vectors, with their values at power-up. */
  readonly vectors = new Map<RtlSignal, Bits | undefined>();

  constructor({ statements }: RtlNetlist) {
    let indexed: Set<RtlSignal> | undefined;
    const isIndexed = ({ next }: RtlSyncSignal): boolean => {
      if (!indexed) {
        const targets = new Set<RtlSignal>();
        for (const each of statements) forEachAssignment(each, ({ target, index }) => index && targets.add(target));
        indexed = targets;
      }
      return indexed.has(next);
    };
    for (const statement of statements) {
      if (statement.kind !== 'assign' || statement.target.declaration.invented) continue;
      const { target: vector, value } = statement;
      const bits = value.operator?.op === 'cast' ? value.operator.operands[0] : value;
      const parts = bits.operator?.op === 'concat' ? bits.operator.operands : [bits];
      const registers = parts.filter(
        (part): part is RtlSyncSignal => part.isRegister() && part.declaration.invented && !part.type.signed,
      );
      if (registers.length < parts.length || new Set(registers).size < parts.length) continue;
      const { clock } = registers[0].flipFlop.clocking;
      const fits = (each: RtlSyncSignal): boolean =>
        !this.pieces.has(each) &&
        sameClock(each.flipFlop.clocking.clock, clock) &&
        !isIndexed(each) &&
        each.attributes.size <= vector.attributes.size;
      if (registers.every(fits)) this.#join(vector, registers);
    }
  }

  #join(vector: RtlSignal, registers: readonly RtlSyncSignal[]): void {
    let offset = vector.width;
    let initial: Bits | undefined;
    for (const register of registers) {
      offset -= register.width;
      this.pieces.set(register, { vector, offset });
      if (register.defVal)
        initial = spliceBits(initial ?? unknownBits(vector.width), offset, register.width, register.defVal);
    }
    this.vectors.set(vector, initial);
  }
}
