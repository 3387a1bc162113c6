import { generator } from '../../support/differential/random.js';

/** The text of a program that ends. It uses few registers and few addresses, so that hazards abound. */
export function randomProgram(seed, length) {
  const below = generator(seed);
  const pick = (choices) => choices[below(choices.length)];
  const word = (choices) => pick(choices.split(' '));
  const pool = ['x0', ...[0, 1, 2].map((third) => `x${1 + 10 * third + below(third === 2 ? 11 : 10)}`)];
  const r = () => (below(10) === 0 ? 'x0' : pool[1 + below(3)]);
  const immediate = () => pick([-2048, -1, 0, 1, 2047, below(4096) - 2048, below(4096) - 2048]);
  const upper = () => pick([0x8_0000, 0xf_ffff, below(2 ** 20), below(2 ** 20)]);
  const gap = () => new Array(below(3)).fill('nop');
  const access = (mnemonic) => {
    const base = pool[1 + below(3)];
    const size = { b: 1, h: 2, w: 4 }[mnemonic[1]];
    const offset = size * below(12 / size) - 8;
    const bases = [
      [],
      [`andi ${base}, ${r()}, 4`, ...gap()],
      [`lw ${base}, 512(x0)`, ...gap()],
      [`lui ${base}, ${upper()}`],
    ];
    const setup = pick(bases);
    const far = pick([-1024, 0, 1024]);
    return [...setup, `${mnemonic} ${r()}, ${offset + far}(${setup.length > 0 ? base : 'x0'})`];
  };
  const kinds = [
    () => [`${word('add sub sll slt sltu xor srl sra or and')} ${r()}, ${r()}, ${r()}`],
    () => [`${word('add sub xor sra')} ${r()}, ${r()}, ${r()}`],
    () => [`${word('addi slti sltiu xori ori andi')} ${r()}, ${r()}, ${immediate()}`],
    () => [`${word('slli srli srai')} ${r()}, ${r()}, ${below(32)}`],
    () => [`${word('lui auipc')} ${r()}, ${upper()}`],
    () => [`lui ${pool[1]}, ${upper()}`, `addi ${r()}, ${pool[1]}, ${immediate()}`],
    () => access(word('lb lh lw lbu lhu')),
    () => access(word('lb lh lw lbu lhu')),
    () => access(word('sb sh sw')),
    () => access(word('sb sh sw')),
    (ahead) => [`${word('beq bne blt bge bltu bgeu')} ${r()}, ${r()}, ${ahead}`],
    (ahead) => [`${word('beq bne blt bge bltu bgeu')} ${r()}, ${r()}, ${ahead}`],
    // What follows a jump must leave no trace, be it a store or a trap.
    (ahead) => [`jal ${r()}, ${ahead}`, pick(['ecall', '.word 0', 'lw x1, 1(x0)', `sw ${r()}, -4(x0)`])],
    () => {
      const base = pool[1 + below(3)];
      const lines = [...pick([[], [`sw ${base}, 256(x0)`, `lw ${base}, 256(x0)`]]), ...gap()];
      return [`auipc ${base}, 0`, ...lines, `jalr ${r()}, ${4 * lines.length + 12 + below(2)}(${base})`, 'ebreak'];
    },
    (_, here) => [`li ${pool[2]}, 2`, `${here}_loop: addi ${pool[2]}, ${pool[2]}, -1`, `bnez ${pool[2]}, ${here}_loop`],
    () => ['fence'],
  ];
  const blocks = Array.from({ length }, (_, at) => [
    `b${at}:`,
    ...pick(kinds)(`b${Math.min(length, at + 1 + below(3))}`, `b${at}`),
  ]);
  const readBack = [-8, -4, 0, 4].map((address) => `lw x1, ${address}(x0)`);
  return [...blocks.flat(), `b${length}:`, ...readBack, word('ecall ebreak')].join('\n');
}
