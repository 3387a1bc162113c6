/** A tiny assembler: RV32I, labels, `#` comments, `.word`, and a few pseudo-instructions of one word each. */

/** Turns the text of an operand into its bits of the instruction. `distanceTo` measures from there to a label. */
type Field = (text: string, distanceTo: (label: string) => number) => number;

const registerNames =
  'zero ra sp gp tp t0 t1 t2 s0 s1 a0 a1 a2 a3 a4 a5 a6 a7 s2 s3 s4 s5 s6 s7 s8 s9 s10 s11 t3 t4 t5 t6'.split(' ');

function refuse(message: string): never {
  throw new Error(message);
}

function register(text: string): number {
  const number = registerNames.findIndex((name, index) => text === name || text === `x${index}`);
  return number >= 0 ? number : refuse(`there is no register \`${text}\``);
}

function within(operand: string | number, least: number, most: number): number {
  const value = typeof operand === 'string' && operand.startsWith('-') ? -Number(operand.slice(1)) : Number(operand);
  const fits = Number.isInteger(value) && value >= least && value <= most;
  return fits ? value : refuse(`\`${operand}\` is no number from ${least} to ${most}`);
}

const signed = (operand: string | number, width: number): number =>
  within(operand, -(2 ** (width - 1)), 2 ** (width - 1) - 1);

/** Moves each range `[high, low, to]` of a value's bits so that its lowest lands on bit `to`. */
function scatter(value: number, ...ranges: (readonly [number, number, number])[]): number {
  return ranges.reduce((word, [high, low, to]) => word | (((value >> low) & (2 ** (high - low + 1) - 1)) << to), 0);
}

const rd: Field = (text) => register(text) << 7;
const rs1: Field = (text) => register(text) << 15;
const rs2: Field = (text) => register(text) << 20;
const amount: Field = (text) => within(text, 0, 31) << 20;
const immediate: Field = (text) => signed(text, 12) << 20;
const upper: Field = (text) => within(text, 0, 0xf_ffff) << 12;
const storeOffset: Field = (text) => scatter(signed(text, 12), [11, 5, 25], [4, 0, 7]);
const near: Field = (label, distanceTo) =>
  scatter(signed(distanceTo(label), 13), [12, 12, 31], [10, 5, 25], [4, 1, 8], [11, 11, 7]);
const far: Field = (label, distanceTo) =>
  scatter(signed(distanceTo(label), 21), [20, 20, 31], [10, 1, 21], [11, 11, 20], [19, 12, 12]);

/** Each form of operands, with its mnemonics and their fixed bits. */
const forms: readonly (readonly [readonly Field[], Readonly<Record<string, number>>])[] = [
  [[rd, rs1, rs2], { add: 0x0033, sub: 0x4000_0033, slt: 0x2033, sltu: 0x3033 }],
  [[rd, rs1, rs2], { xor: 0x4033, or: 0x6033, and: 0x7033, sll: 0x1033, srl: 0x5033, sra: 0x4000_5033 }],
  [[rd, rs1, immediate], { addi: 0x0013, slti: 0x2013, sltiu: 0x3013, xori: 0x4013, ori: 0x6013, andi: 0x7013 }],
  [[rd, rs1, amount], { slli: 0x1013, srli: 0x5013, srai: 0x4000_5013 }],
  [[rd, upper], { lui: 0x0037, auipc: 0x0017 }],
  [[rd, immediate, rs1], { lb: 0x0003, lh: 0x1003, lw: 0x2003, lbu: 0x4003, lhu: 0x5003, jalr: 0x0067 }],
  [[rs2, storeOffset, rs1], { sb: 0x0023, sh: 0x1023, sw: 0x2023 }],
  [[rs1, rs2, near], { beq: 0x0063, bne: 0x1063, blt: 0x4063, bge: 0x5063, bltu: 0x6063, bgeu: 0x7063 }],
  [[rd, far], { jal: 0x006f }],
  [[], { fence: 0x0ff0_000f, ecall: 0x0073, ebreak: 0x0010_0073 }],
  // A pseudo-instruction leaves some fields of a real one fixed.
  [[rd, immediate], { li: 0x0013 }],
  [[rd, rs1], { mv: 0x0013 }],
  [[rs1, near], { beqz: 0x0063, bnez: 0x1063 }],
  [[far], { j: 0x006f }],
  [[], { nop: 0x0013, ret: 0x8067 }],
  [[(text) => within(text, 0, 0xffff_ffff)], { '.word': 0 }],
];

function encode([mnemonic, ...operands]: readonly string[], distanceTo: (label: string) => number): number {
  const [fields, codes] =
    forms.find(([, each]) => Object.hasOwn(each, mnemonic)) ?? refuse(`there is no instruction \`${mnemonic}\``);
  if (operands.length !== fields.length) refuse(`\`${mnemonic}\` takes ${fields.length} operands`);
  return fields.reduce((word, field, index) => word | field(operands[index], distanceTo), codes[mnemonic]) >>> 0;
}

/** The words of a program that starts at address 0. */
export function assemble(source: string): number[] {
  const labels = new Map<string, number>();
  const statements: { readonly line: number; readonly tokens: readonly string[] }[] = [];
  for (const [index, text] of source.split('\n').entries()) {
    const tokens = Array.from(text.split('#')[0].match(/[^\s,():]+:?/g) ?? []);
    const label = tokens[0]?.endsWith(':') ? tokens.shift()?.slice(0, -1) : undefined;
    if (label && labels.has(label)) refuse(`line ${index + 1}: there is a label \`${label}\` already`);
    if (label) labels.set(label, statements.length);
    if (tokens.length > 0) statements.push({ line: index + 1, tokens });
  }
  return statements.map(({ line, tokens }, here) => {
    try {
      return encode(tokens, (label) => 4 * ((labels.get(label) ?? refuse(`there is no label \`${label}\``)) - here));
    } catch (error) {
      return refuse(`line ${line}: ${error instanceof Error ? error.message : error}`);
    }
  });
}
