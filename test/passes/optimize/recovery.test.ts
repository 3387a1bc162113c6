import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { emit, readDesign } from '../../../index.js';
import { readers } from '../../frontends/support.js';
import { requireTools, runTool } from '../../support/tools.js';

const source = `module top (input clk, en, output reg flip, output reg [2:0] count, output reg state, output reg [1:0] idle);
  reg next;
  always @* if (state && en) next = 0; else next = 1;
  always @(posedge clk) begin
    if (flip == 1) flip <= 0; else flip <= 1;
    if (count < 5) count <= count + 1; else count <= 0;
    state <= next;
    case (idle) 3: ; 0: idle <= 1; 1: idle <= 3; default: idle <= 0; endcase
  end
endmodule`;

const bench = `module bench;
  reg clk = 0, en = 1;
  wire [6:0] q;
  top dut (clk, en, q[6], q[5:3], q[2], q[1:0]);
  initial begin repeat (6) #1 clk = !clk; $display("%b", q); end
endmodule`;

test.each(readers)('registers that start unknown leave x wherever their source does, read by %s', async (reader) => {
  requireTools('iverilog');
  const folder = mkdtempSync(join(tmpdir(), 'rtlc-recovery-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const run = async (text: string) => {
    writeFileSync(join(folder, 'all.v'), `${text}\n${bench}`);
    await runTool('iverilog', ['-o', 'all.vvp', 'all.v'], folder);
    return (await runTool('vvp', ['-n', 'all.vvp'], folder)).trim();
  };
  writeFileSync(join(folder, 'top.v'), source);
  const output = emit(await readDesign(join(folder, 'top.v'), { reader }), 'verilog').text;
  expect([await run(source), await run(output)]).toEqual(['1010111', '1010111']);
});
