/** Tables of small SystemVerilog designs, each with the values that it must give. */
import { expect, it } from 'vitest';
import { Simulator } from '../../../index.js';
import { expectAgreement } from '../../support/differential.js';
import { readChecked } from './reading.js';

/** The values of `a` and `b`, for which each probe lists its `y`. */
const inputs = [
  { a: 0x3c, b: 0x92 },
  { a: 0xa5, b: 0x6b },
  { a: 0xd2, b: 0x40 },
];

export interface Probe {
  /** What stands before the top module. */
  readonly outside?: string;
  readonly body: string;
  readonly y: readonly number[];
}

export function filesWith(body: string, outside = ''): Record<string, string> {
  return { 'top.sv': `${outside}\nmodule top(input logic [7:0] a, b, output logic [31:0] y);\n${body}\nendmodule` };
}

/** Adds a test for each probe, and one that runs them all after optimisation and as Verilog and VHDL. */
export function testProbes(probes: Readonly<Record<string, Probe>>): void {
  const read = ({ body, outside }: Probe) => readChecked(filesWith(body, outside), { top: 'top' });
  it.each(Object.entries(probes))('%s', (_, probe) => {
    const sim = new Simulator(read(probe), { engine: 'interpreter' });
    const results = inputs.map((values) => {
      sim.set(values);
      return sim.bits('y');
    });
    expect(results).toEqual(probe.y.map((value) => value.toString(2).padStart(32, '0')));
  });

  it('gives the same values in both engines and both languages', async () => {
    const vectors = inputs.map((set) => ({ set }));
    await expectAgreement(Object.entries(probes).map(([name, probe]) => ({ name, netlist: read(probe), vectors })));
  });
}
