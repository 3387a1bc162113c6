/** Compares imported netlists with their Verilog source, both as it is and after Yosys has optimised or mapped it. */

import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import type { ReadDesignOptions } from '../../index.js';
import { expectAgreement, randomVectors } from '../support/differential.js';
import { interpret } from '../support/interpreter.js';
import { requireTools, runTool, skipWithout } from '../support/tools.js';
import { expectSameAsOriginals, folderWith, type Original, readers, readText, readValid } from './support.js';

const path = fileURLToPath(new URL('fixtures/behaviour.v', import.meta.url));
const source = readFileSync(path, 'utf8');
const tops = [...source.matchAll(/^module (\w+)/gm)].map(([, name]) => name).filter((name) => !name.endsWith('_part'));

async function originalsFrom(
  file: string,
  names: readonly string[],
  label: string,
  options: ReadDesignOptions = {},
): Promise<Original[]> {
  const originals: Original[] = [];
  for (const top of names) {
    const netlist = await readValid(file, { ...options, top });
    originals.push({ name: `${top} ${label}`, netlist, source, top, vectors: randomVectors(netlist, 120, 3) });
  }
  return originals;
}

test.each(readers)('Verilog keeps its behaviour, in the netlist and in both languages, read by %s', async (reader) => {
  const originals = await originalsFrom(path, tops, 'as source', { reader });
  await expectSameAsOriginals(originals);
  await expectAgreement(originals);
});

test('what a native Yosys makes of it keeps that behaviour', async () => {
  requireTools('yosys');
  const steps = {
    proc: 'proc',
    collected: 'memory_collect',
    optimised: 'tribuf; opt -fine; memory -nomap; opt -fine',
    unpacked: 'memory_unpack; alumacc',
    gates: 'synth -nofsm',
  };
  const folder = folderWith({ 'behaviour.v': source });
  const script = Object.entries(steps).map(([name, commands]) => `${commands}; write_json ${name}.json`);
  await runTool('yosys', ['-q', '-p', `read_verilog behaviour.v; hierarchy; ${script.join('; ')}`], folder());
  const originals: Original[] = [];
  for (const step of Object.keys(steps)) {
    // Yosys loses a pad that is assigned `z`, and its optimiser takes a lone `z` for a don't-care.
    const lost = step === 'proc' || step === 'collected' ? ['idle_pads'] : ['idle_pads', 'buses'];
    const names = tops.filter((top) => !lost.includes(top));
    originals.push(...(await originalsFrom(folder(`${step}.json`), names, step)));
  }
  await expectSameAsOriginals(originals);
  await expectAgreement(originals.filter(({ name }) => /optimised|gates/.test(name)));
});

test.each(readers)(
  'several asynchronous resets keep their priority, and bits that they treat alike stay together, read by %s',
  async (reader) => {
    const netlist = await readText(
      'resets.v',
      `module resets (input clk, a, b_n, input [3:0] d, value, output reg [3:0] q, loaded);
      always @(posedge clk or posedge a or negedge b_n) if (a) q <= 4'b0011; else if (!b_n) q <= 4'b1100; else q <= d;
      always @(posedge clk or posedge a) if (a) loaded <= value; else loaded <= d;
    endmodule`,
      { reader },
    );
    const resetsOf = (name: string) =>
      netlist.signals
        .find((signal) => signal.name === name)
        ?.flipFlop.clocking.resets.map(({ signal, active }) => `${signal.name} ${active}`);
    // Yosys gives each bit a set and a clear, so there the bits with different reset values part.
    for (const name of reader === 'yosys' ? ['q_3_2', 'q_1_0'] : ['q'])
      expect(resetsOf(name)).toEqual(['a high', 'b_n low']);
    const vectors = [
      { set: { b_n: 1, d: 5, value: 9 }, tick: 1, expect: { q: 5, loaded: 5 } },
      { set: { b_n: 0 }, expect: { q: 0b1100, loaded: 5 } },
      { set: { a: 1 }, expect: { q: 0b0011, loaded: 9 } },
      { set: { value: 6 }, tick: 1, expect: { q: 0b0011, loaded: 6 } },
      { set: { b_n: 1 } },
      { set: { a: 0 }, expect: { q: 0b0011, loaded: 6 } },
      { tick: 1, expect: { q: 5, loaded: 5 } },
    ];
    await expectAgreement([{ name: 'resets', netlist, vectors }]);
  },
);

test.each(readers)('a `parallel_case` that overlaps gives what a simulator does, read by %s', async (reader) => {
  const netlist = await readText(
    'parallel.v',
    `module parallel (input [2:0] hot, output reg [1:0] y);
      always @* (* parallel_case *) case (1'b1) hot[0]: y = 1; hot[1]: y = 2; hot[2]: y = 3; default: y = 0; endcase
    endmodule`,
    { reader },
  );
  const simulator = interpret(netlist);
  const results = [0, 7, 6, 4].map((hot) => {
    simulator.set({ hot });
    return simulator.get('y');
  });
  expect(results).toEqual([0n, 1n, 2n, 3n]);
});

test.each(readers)("Icarus's DES example gives the cipher's known answers, read by %s", async (reader) => {
  const example = '/usr/share/doc/iverilog/examples/des.v';
  const file = [example, `${example}.gz`].find(existsSync) ?? skipWithout("the examples of Debian's iverilog package");
  const netlist = await readValid(file, { top: 'des', reader });
  const answers = [
    [0x0000000000000000n, 0x0000000000000000n, 0x8ca64de9c1b123a7n],
    [0xffffffffffffffffn, 0xffffffffffffffffn, 0x7359b2163e4edc58n],
    [0x3000000000000000n, 0x1000000000000001n, 0x958e6e627a05557bn],
    [0x0123456789abcdefn, 0x4e6f772069732074n, 0x3fa40e8a984d4815n],
    [0x133457799bbcdff1n, 0x0123456789abcdefn, 0x85e813540f0ab405n],
    [0x7ca110454a1a6e57n, 0x01a1d6d039776742n, 0x690f5b0d9a26939bn],
  ];
  const vectors = answers.map(([key, pt, ct]) => ({ set: { key, pt }, tick: 16, expect: { ct } }));
  await expectAgreement([{ name: 'des', netlist, vectors }]);
});
