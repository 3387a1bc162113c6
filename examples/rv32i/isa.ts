/**
 * The types of RV32I. The enums use the codes of the instruction set where it has any, so decoding is mostly wiring.
 */
import { enumeration, struct, uint } from 'rtlc';

export const Word = uint(32);

/** The number of a register, `x0` to `x31`. */
export const Register = uint(5);

const Opcode = enumeration('Opcode', {
  Load: 0b000_0011,
  Fence: 0b000_1111,
  Immediate: 0b001_0011,
  Auipc: 0b001_0111,
  Store: 0b010_0011,
  Register: 0b011_0011,
  Lui: 0b011_0111,
  Branch: 0b110_0011,
  Jalr: 0b110_0111,
  Jal: 0b110_1111,
  System: 0b111_0011,
});

export const Instruction = struct({
  funct7: uint(7),
  rs2: Register,
  rs1: Register,
  funct3: uint(3),
  rd: Register,
  opcode: Opcode,
});

/** Bit 30 of the instruction, then `funct3`. */
export const Operation = enumeration('Operation', {
  Add: 0b0_000,
  Sub: 0b1_000,
  Sll: 0b0_001,
  Slt: 0b0_010,
  Sltu: 0b0_011,
  Xor: 0b0_100,
  Srl: 0b0_101,
  Sra: 0b1_101,
  Or: 0b0_110,
  And: 0b0_111,
});

/** The `funct3` of a branch. */
export const Condition = enumeration('Condition', { Eq: 0, Ne: 1, Lt: 4, Ge: 5, Ltu: 6, Geu: 7 });

/** The `funct3` of a load or store. */
export const Size = enumeration('Size', { Byte: 0, Half: 1, Word: 2, ByteUnsigned: 4, HalfUnsigned: 5 });

/** Why the core has stopped. */
export const Trap = enumeration('Trap', ['None', 'Ecall', 'Ebreak', 'Illegal', 'Misaligned']);
