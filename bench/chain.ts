/** The chain of registers that several benchmarks use, as a generator and as Verilog. */
import { RtlNetlist, type RtlSignal, uint } from 'rtlc';
import type { Workload } from './workloads.js';

/**
 * The scaling workload: registers of 32 bits, each reset to its index. When enabled, `op` updates each to
 * previous + own, previous xor own rotated left by one, or previous − index, or holds it.
 */
export default function chain({ length = 100 }: { length?: number } = {}): RtlNetlist {
  const m = new RtlNetlist('chain');
  const domain = m.domain({ clk: m.input('clk'), syncRst: m.input('rst') });
  const en = m.input('en');
  const op = m.input('op', uint(2));
  let last: RtlSignal = m.input('d', uint(32));
  for (let index = 0; index < length; index++) {
    const previous = last;
    const own = domain.reg(`r${index}`, uint(32), index);
    m.if(en, () => {
      m.switch(op)
        .case(0, () => own.assign(previous.add(own)))
        .case(1, () => own.assign(previous.xor(own.rol(1))))
        .case(2, () => own.assign(previous.sub(index)));
    });
    last = own;
  }
  m.output('q', uint(32)).assign(last);
  return m;
}

/** The same design as a person would write it in Verilog. */
export function chainSource(length: number): string {
  const links = Array.from({ length }, (_, index) => {
    const previous = index ? `r${index - 1}` : 'd';
    const own = `r${index}`;
    const updates = [`${previous} + ${own}`, `${previous} ^ {${own}[30:0], ${own}[31]}`, `${previous} - ${index}`];
    const cases = updates.map((update, op) => `${op}: ${own} <= ${update};`).join(' ');
    return `  reg [31:0] ${own};\n  always @(posedge clk) if (rst) ${own} <= ${index}; else if (en) case (op) ${cases} endcase\n`;
  });
  const ports = 'input clk, rst, en, input [1:0] op, input [31:0] d, output [31:0] q';
  return `module chain (${ports});\n${links.join('')}  assign q = r${length - 1};\nendmodule\n`;
}

export const chainWorkload: Workload = { name: 'chain', clock: 'clk', held: { en: 1 }, reset: ['rst', 1] };

/** Verilog for each cycle of a bench, which takes every branch and feeds the output back. */
export const chainStimulus = 'op = cycle % 4; d = q;';
