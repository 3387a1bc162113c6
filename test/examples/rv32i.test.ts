import { describe, expect, it } from 'vitest';
import { assemble } from '../../examples/rv32i/assembler.js';
import { decoder } from '../../examples/rv32i/decoder.js';
import rv32i from '../../examples/rv32i/index.js';
import { Trap } from '../../examples/rv32i/isa.js';
import { sumOfPrimes, workload } from '../../examples/rv32i/programs.js';
import { system } from '../../examples/rv32i/system.js';
import { Simulator } from '../../index.js';
import { generator } from '../support/differential/random.js';
import { expectAgreement } from '../support/differential.js';
import { execute, mnemonicOf } from './rv32i/model.js';
import { randomProgram } from './rv32i/random.js';

/** Whether a step must wait for the load just before it. */
const waits = (step, before) => Boolean(before?.loads && before.rd !== 0 && step.reads.includes(before.rd));

/** Demands that each instruction retires in the very cycle that the model says, with the same effects. */
function expectLockstep(program, limit) {
  const { steps, trap, result } = execute(program, limit);
  const sim = new Simulator(system({ program }));
  sim.tick(4);
  for (const [index, step] of steps.entries()) {
    const before = steps[index - 1];
    sim.tick(before?.jumps ? 2 : Number(waits(step, before)));
    const seen = ['retired', 'halted', 'result', 'cpu.retires', 'cpu.writeback_rd'].map((name) => sim.get(name));
    seen.push(step.rd === 0 ? 0 : sim.get('cpu.writeback_value'));
    expect(seen.map(Number), `step ${index}, ${step.name}`).toEqual([index, 0, step.result, 1, step.rd, step.value]);
    sim.tick();
  }
  if (trap === 'None') return;
  sim.tick(8);
  const end = ['halted', 'trap', 'retired', 'result'].map((name) => sim.get(name));
  expect(end).toEqual([1n, trap, BigInt(steps.length), BigInt(result)]);
}

describe('the computer', () => {
  it('adds up the primes below 100, from power-up, in both languages', () => {
    const retired = execute(assemble(sumOfPrimes)).steps.length;
    const vectors = [
      { expect: { halted: 0, result: 0, retired: 0 } },
      { tick: 2200, expect: { halted: 1, result: 1060, retired } },
      { set: { rst: 1 }, tick: 1, expect: { halted: 0, result: 0, retired: 0 } },
      { set: { rst: 0 }, tick: 7, expect: { halted: 0, retired: 3 } },
    ];
    return expectAgreement([{ name: 'primes', netlist: rv32i(), vectors }]);
  });

  it('gives the same result after a reset', () => {
    const sim = new Simulator(rv32i());
    for (const cycles of [150, 2300]) {
      sim.set('rst', 1);
      sim.tick();
      sim.set('rst', 0);
      sim.tick(cycles);
    }
    expect([sim.get('halted'), sim.get('result')]).toEqual([1n, 1060n]);
  });

  it('keeps a running checksum with `forever`', () => {
    const program = assemble(workload);
    expect(rv32i({ forever: true })).toBe(system({ program }));
    expectLockstep(program, 2000);
    const { steps, trap } = execute(program, 100_000);
    expect(trap).toBe('None');
    expect(new Set(steps.map(({ result }) => result)).size).toBeGreaterThan(100);
  });
});

describe('random programs', () => {
  const programs = Array.from({ length: 24 }, (_, seed) => assemble(randomProgram(seed + 1, 200)));

  it('hold every instruction, every branch both ways, and every hazard', () => {
    const names = new Set();
    const branches = new Set();
    const hazards = new Set();
    for (const { steps, trap } of programs.map((program) => execute(program))) {
      names.add(trap.toLowerCase());
      for (const [index, { name, reads, jumps }] of steps.entries()) {
        names.add(name);
        if (name.startsWith('b')) branches.add(`${name} ${jumps}`);
        const user = /^(b|jalr|l[bhw]|s[bhw]$)/.exec(name)?.[0][0] ?? 'arithmetic';
        for (const [operand, register] of reads.entries()) {
          const distance = [1, 2, 3].find((back) => register !== 0 && steps[index - back]?.rd === register);
          if (distance) hazards.add(`${user} ${operand} ${distance} ${steps[index - distance].loads}`);
        }
      }
    }
    expect([names.size, branches.size]).toEqual([40, 12]);
    // The cases are: eight operands (of loads, stores, branches, `jalr` and arithmetic), times three distances from the
    // instruction that writes the operand, times whether that instruction is a load.
    expect(hazards.size).toBe(8 * 3 * 2);
  });

  it.each(programs.map((_, index) => index))('run as on the model (%i)', (index) => expectLockstep(programs[index]));

  it('run alike in both languages, with no unknown output', () =>
    expectAgreement(
      programs.slice(0, 2).map((program, index) => {
        const { steps, result } = execute(program);
        const vectors = [
          ...new Array(2 * steps.length).fill({ tick: 1 }),
          { expect: { halted: 1, result, retired: steps.length } },
        ];
        return { name: `random ${index}`, netlist: system({ program }), vectors, options: { optimize: index === 0 } };
      }),
    ));
});

describe('the core', () => {
  it.each([
    ['ecall', 'Ecall'],
    ['ebreak', 'Ebreak'],
    ['.word 0xffffffff', 'Illegal'],
    ['jalr x0, 2000(x0)', 'Illegal'],
    ['lw a0, 2(x0)', 'Misaligned'],
    ['lhu a0, 1(x0)', 'Misaligned'],
    ['sw x0, -3(x0)', 'Misaligned'],
    ['sh x0, -3(x0)', 'Misaligned'],
    ['jalr ra, 2(x0)', 'Misaligned'],
    ['.word 0x00000163 # beq x0, x0, +2', 'Misaligned'],
    ['.word 0x00001163 # bne x0, x0, +2\necall', 'Ecall'],
  ])('halts on %j, with no later effect', (line, trap) => {
    const program = assemble(`li a0, -7\nsw a0, -4(x0)\n${line}\nsw x0, -4(x0)\nsw x0, -4(x0)\nsw x0, -4(x0)`);
    expect(execute(program)).toMatchObject({ trap, result: 2 ** 32 - 7 });
    expectLockstep(program);
  });

  it('calls illegal just what RV32I lacks', () => {
    const sim = new Simulator(decoder());
    const below = generator(1);
    const illegal = BigInt(Trap.members.indexOf('Illegal'));
    const wrong = [];
    for (let code = 0; code < 1024; code++) {
      for (const funct7 of [0, 32, 1 << below(7), below(128)]) {
        const word = ((funct7 << 25) | (below(1024) << 15) | ((code >> 7) << 12) | (code & 127)) >>> 0;
        sim.set('word', word);
        if ((sim.get('control_trap') === illegal) !== (mnemonicOf(word) === undefined)) wrong.push(word);
      }
    }
    expect(wrong).toEqual([]);
  });

  it('decodes each bit of a far offset', () => {
    const sim = new Simulator(decoder());
    const offsetOf = (line, distance) => {
      const filler = 'nop\n'.repeat(Math.abs(distance) / 4 - 1);
      const words = assemble(distance > 0 ? `${line}\n${filler}there:` : `there: nop\n${filler}${line}`);
      sim.set('word', words.at(distance > 0 ? 0 : -1));
      return Number(BigInt.asIntN(32, sim.get('control').immediate));
    };
    for (const [line, bits] of [
      ['beqz a0, there', 12],
      ['j there', 20],
    ]) {
      const distances = [...Array.from({ length: bits - 2 }, (_, bit) => 4 << bit), -(2 ** bits)];
      expect(distances.map((distance) => offsetOf(line, distance))).toEqual(distances);
    }
  });
});

describe('the assembler', () => {
  it('encodes each format', () => {
    const lines = {
      'top: add t6, a0, s11': 0x01b5_0fb3,
      'sub x1, x2, x3': 0x4031_00b3,
      'sltiu s2, gp, -2048': 0x8001_b913,
      'srai t3, tp, 31': 0x41f2_5e13,
      'lui a7, 0xfedcb': 0xfedc_b8b7,
      'lhu a5, 1365(sp)': 0x5551_5783,
      'sh s1, -1366(t2)': 0xaa93_9523,
      'jalr ra, -3(t0)': 0xffd2_80e7,
      'bgeu s0, t1, top': 0xfe64_70e3,
      'jal a1, top': 0xfddf_f5ef,
      fence: 0x0ff0_000f,
      ret: 0x0000_8067,
    };
    expect(assemble(Object.keys(lines).join('\n'))).toEqual(Object.values(lines));
  });

  it.each([
    ['nop\nmul a0, a0, a0', 'line 2: there is no instruction `mul`'],
    ['mv a0, x32', 'there is no register `x32`'],
    ['li a0, 2048', '`2048` is no number from -2048 to 2047'],
    ['add a0, a1', '`add` takes 3 operands'],
    ['j nowhere', 'there is no label `nowhere`'],
    ['a: nop\na: nop', 'line 2: there is a label `a` already'],
  ])('refuses %j', (source, message) => expect(() => assemble(source)).toThrow(message));
});
