/**
 * A reference model of RV32I that runs one instruction at a time, with the memory map of the example. It shares no code
 * with the core or the assembler.
 */

const arithmetic = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  sll: (a, b) => a << b,
  slt: (a, b) => Number(a < b),
  sltu: (a, b) => Number(a >>> 0 < b >>> 0),
  xor: (a, b) => a ^ b,
  srl: (a, b) => a >>> b,
  sra: (a, b) => a >> b,
  or: (a, b) => a | b,
  and: (a, b) => a & b,
};
const branches = {
  beq: (a, b) => a === b,
  bne: (a, b) => a !== b,
  blt: (a, b) => a < b,
  bge: (a, b) => a >= b,
  bltu: (a, b) => a >>> 0 < b >>> 0,
  bgeu: (a, b) => a >>> 0 >= b >>> 0,
};
const loads = { lb: 'getInt8', lh: 'getInt16', lw: 'getInt32', lbu: 'getUint8', lhu: 'getUint16' };
const stores = { sb: 'setInt8', sh: 'setInt16', sw: 'setInt32' };

/** The mnemonics by opcode, then by `funct3`. In an inner list, the first has a `funct7` of 0 and the second of 32. */
const names = {
  3: ['lb', 'lh', 'lw', undefined, 'lbu', 'lhu'],
  15: ['fence'],
  19: ['addi', ['slli'], 'slti', 'sltiu', 'xori', ['srli', 'srai'], 'ori', 'andi'],
  35: ['sb', 'sh', 'sw'],
  51: [['add', 'sub'], ['sll'], ['slt'], ['sltu'], ['xor'], ['srl', 'sra'], ['or'], ['and']],
  99: ['beq', 'bne', undefined, undefined, 'blt', 'bge', 'bltu', 'bgeu'],
  103: ['jalr'],
};

/** The mnemonic of a word, if it is legal. */
export function mnemonicOf(word) {
  if (word === 0x73 || word === 0x10_0073) return word === 0x73 ? 'ecall' : 'ebreak';
  const entry = { 23: 'auipc', 55: 'lui', 111: 'jal' }[word & 127] ?? names[word & 127]?.[(word >> 12) & 7];
  return Array.isArray(entry) ? entry[(word >>> 25) / 32] : entry;
}

/** Runs until a trap or `limit` instructions. Each step has what was read and written, and the last word of RAM. */
export function execute(program, limit = Number.POSITIVE_INFINITY) {
  const x = new Int32Array(32);
  const ram = new DataView(new ArrayBuffer(1024));
  const steps = [];
  const stop = (trap) => ({ steps, trap, result: ram.getUint32(1020, true) });
  for (let pc = 0; steps.length < limit; ) {
    const word = program[pc / 4] ?? 0;
    const name = mnemonicOf(word);
    if (name === undefined) return stop('Illegal');
    if (name === 'ecall' || name === 'ebreak') return stop(name === 'ecall' ? 'Ecall' : 'Ebreak');
    const [rd, rs1, rs2] = [7, 15, 20].map((low) => (word >> low) & 31);
    const a = x[rs1];
    const b = x[rs2];
    const immediate = word >> 20;
    const split = (immediate & ~31) | rd;
    let value: number | undefined;
    let target: number | undefined;
    let reads = [rs1, rs2];
    if (name in arithmetic) value = arithmetic[name](a, b);
    else if (name in branches) {
      if (branches[name](a, b)) target = pc + ((split & ~0x801) | ((split & 1) << 11));
    } else if (name in loads || name in stores) {
      const address = (a + (name in loads ? immediate : split)) & 1023;
      if (address % { b: 1, h: 2, w: 4 }[name[1]] !== 0) return stop('Misaligned');
      if (name in loads) {
        value = ram[loads[name]](address, true);
        reads = [rs1];
      } else ram[stores[name]](address, b, true);
    } else if (name === 'jal') {
      const offset = (immediate & ~0xf_f801) | (word & 0xf_f000) | ((immediate & 1) << 11);
      value = pc + 4;
      target = pc + offset;
      reads = [];
    } else if (name === 'jalr') {
      value = pc + 4;
      target = (a + immediate) & ~1;
      reads = [rs1];
    } else if (name === 'lui' || name === 'auipc') {
      value = (word & ~0xfff) + (name === 'lui' ? 0 : pc);
      reads = [];
    } else if (name === 'fence') reads = [];
    else {
      value = arithmetic[name.replace('i', '')](a, immediate);
      reads = [rs1];
    }
    if (target % 4) return stop('Misaligned');
    const written = value === undefined ? 0 : rd;
    if (written !== 0) x[written] = value;
    const jumps = target !== undefined;
    const result = ram.getUint32(1020, true);
    steps.push({ name, reads, rd: written, value: x[written] >>> 0, loads: name in loads, jumps, result });
    pc = (target ?? pc + 4) >>> 0;
  }
  return stop('None');
}
