import { describe, expect, test } from 'vitest';
import { withMarksAsAttributes } from '../../frontends/yosys/verilog/marks.js';
import { emit, optimize, type RtlNetlist } from '../../index.js';
import { expectAgreement, randomVectors } from '../support/differential.js';
import { requireTools, runTool } from '../support/tools.js';
import { expectSameAsOriginals, folderWith, outputOf, readBy, readers, readersAndNative, readText } from './support.js';

const verilogOf = (netlist: RtlNetlist): string => emit(netlist, 'verilog', { capLints: 'allow' }).text;
const assignmentsOf = (netlist: RtlNetlist): string[] =>
  [...verilogOf(netlist).matchAll(/(?:assign )(.*);|(\w+ <= .*);/g)].map(([, wire, load]) => wire ?? load).sort();

/** What the system's Yosys makes of a module, which has lost the direction of each plain assignment. */
async function throughYosys(source: string, script: string): Promise<RtlNetlist> {
  requireTools('yosys');
  const file = folderWith({ 'm.v': source })('m.v');
  return readText('m.json', await runTool('yosys', ['-q', '-p', `hierarchy -top top; ${script}; write_json`, file]));
}

const chain = `module top(input d, output y);
  (* keep *) wire a = ~d;
  (* DONT_TOUCH = "yes" *) wire b = ~a;
  (* syn_keep = 1 *) wire c = ~b;
  (* mark_debug = "true" *) wire e = ~c;
  assign y = e;
endmodule`;

test.each(readers)('each inverter of a chain reads the marked wire before it, read by %s', async (reader) => {
  const wanted = ['a = !d', 'b = !a', 'c = !b', 'e = !c', 'y = e'];
  expect(assignmentsOf(await readText('m.v', chain, { reader }))).toEqual(wanted);
  expect(assignmentsOf(await throughYosys(chain, 'proc -noopt'))).toEqual(wanted);
});

test.each(readersAndNative)('marked copies and constants keep their own readers, read by %s', async (reader) => {
  const source = `module top(input clk, d, e, output x, y, z, w, v, output reg q);
    (* keep *) wire a = d; (* KEEP *) wire b = d; (* keep *) wire one = 1'b1;
    (* keep *) wire m = d ^ e; (* keep *) wire n = d ^ e; (* keep = "false" *) wire off = d;
    assign x = a, y = b, z = one & e, w = off, v = m;
    always @(posedge clk) q <= b;
  endmodule`;
  const lines = assignmentsOf(await readText('m.v', source, readBy(reader)));
  const wanted = ['a = d', 'b = d', "one = 1'b1", 'x = a', 'y = b', 'z = e && one', 'w = d', 'v = m', 'q <= b'];
  expect(lines).toEqual(expect.arrayContaining(wanted));
  expect(lines).not.toContain('n = m');
});

test.each(readers)('a marked wire is not narrowed, and a marked operator gets a wire, read by %s', async (reader) => {
  const source = `module top(input [7:0] a, b, output [1:0] y, output [7:0] z);
    (* keep *) wire [7:0] sum = a + b; assign y = sum[1:0]; assign z = ~(~ (* keep *) a);
  endmodule`;
  expect(assignmentsOf(await readText('m.v', source, { reader }))).toEqual([
    'sum = a + b',
    'y = sum[1:0]',
    'z = ~z_value',
    'z_value = ~a',
  ]);
});

test.each(readers)('marked registers stay apart when outputs share their bits, read by %s', async (reader) => {
  const source = `module top(input clk, d, output x, y, z, w);
    (* keep *) reg one, two; (* preserve *) reg [1:0] both;
    always @(posedge clk) begin one <= d; two <= d; both[0] <= d; end
    always @(posedge clk) both[1] <= d;
    assign x = one, y = two, {z, w} = both;
  endmodule`;
  for (const netlist of [
    await readText('m.v', source, { reader }),
    await throughYosys(source, 'proc; techmap; opt_clean'),
  ]) {
    const registers = optimize(netlist).signals.filter((signal) => signal.isRegister());
    expect(registers.map(({ attributes }) => attributes.size)).toEqual([1, 1, 1, 1]);
  }
});

test.each(readers)('a marked wire can float, and one with its mark switched off too, read by %s', async (reader) => {
  const source = `module top(input a, b, d, output y, (* keep = "false" *) output open);
    (* keep *) wire t = a ? d : 1'bz; assign y = b ? t : 1'bz; assign open = 1'bz;
  endmodule`;
  const netlist = await readText('m.v', source, { reader });
  expect([0, 1].map((a) => outputOf(netlist, 'y', { a, b: 1, d: 1 }))).toEqual(['z', '1']);
  expect(outputOf(netlist, 'open')).toBe('z');
  expect(verilogOf(netlist)).toMatch(/\(\* keep \*\)\s+(wire|tri) t;/);
});

test.each(readers)('marks do not change what a design does, read by %s', async (reader) => {
  const source = `module top(input clk, rst_n, en, input [3:0] a, b, output [4:0] sum, output reg [3:0] q, held,
      output [3:0] word, (* keep *) output signed [3:0] low, output [3:0] inverse);
    (* keep *) wire [4:0] carry;
    assign carry[0] = en;
    for (genvar i = 0; i < 4; i = i + 1) assign carry[i + 1] = a[i] & b[i] | carry[i] & (a[i] ^ b[i]);
    assign sum = {carry[4], a ^ b ^ carry[3:0]};
    (* keep *) wire rst = ~rst_n; (* keep *) wire [3:0] start = 4'd5; (* keep *) wire clock = clk;
    (* keep *) reg [3:0] next;
    always @* if (en) next = a; else if (a[0]) next = b; else next = q;
    always @(posedge clock or posedge rst) if (rst) q <= start; else q <= next;
    (* keep *) wire [7:0] mixed = {q[1:0], 2'b10, a[0], a[0], carry[2:1]};
    (* keep *) wire write = en & mixed[0];
    (* noprune *) reg [3:0] ram [0:3];
    always @(posedge clk) if (write) ram[a[1:0]] <= mixed[7:4];
    assign word = ram[b[1:0]], low = a - b, inverse = ~low;
    always @(posedge clk) held <= mixed[3:0];
  endmodule`;
  const netlist = await readText('m.sv', source, { reader });
  const job = { name: 'marked', netlist, source, vectors: randomVectors(netlist, 100, 1) };
  await expectSameAsOriginals([job]);
  await expectAgreement([job]);
});

test.each(readers)('a marked constant can be the initial value of a register, read by %s', async (reader) => {
  const source = `module top(input clk, d, output reg q);
    (* keep *) wire one = 1; initial q = one; always @(posedge clk) q <= d;
  endmodule`;
  expect(outputOf(await readText('m.v', source, { reader }), 'q')).toBe('1');
});

test.each(readers)('a marked constant can be the initial word of a memory, read by %s', async (reader) => {
  const source = `module top(input [1:0] a, output [3:0] y);
    (* keep *) wire [3:0] five = 5; reg [3:0] rom [0:3]; initial rom[0] = five; assign y = rom[a];
  endmodule`;
  expect(outputOf(await readText('m.v', source, { reader }), 'y', { a: 0 })).toBe('0101');
});

test.each(readers)('a register still leaves `x` through an `if` behind a marked wire, read by %s', async (reader) => {
  const source = `module top(input clk, output reg q);
    (* keep *) reg next; always @* if (q) next = 0; else next = 1; always @(posedge clk) q <= next;
  endmodule`;
  expect(verilogOf(await readText('m.v', source, { reader }))).toMatch(/if \(q\)/);
});

describe('a mark in a comment', () => {
  test.each([
    ['reg r @;', '@@reg r @;'],
    ['wire a; reg [3:0] r = 0 @;', 'wire a; @@reg [3:0] r = 0 @;'],
    ['reg r; @\nreg s;', '@@reg r; @\nreg s;'],
    ['module m(input a, output reg b @, input c);', 'module m(input a, @@output reg b @, input c);'],
    ['module m #(parameter W = 1) (input a) @;', '@@module m #(parameter W = 1) (input a) @;'],
    ['if (W) begin : g child #(.W(1)) u (.a(b)) @;', 'if (W) begin : g @@child #(.W(1)) u (.a(b)) @;'],
    ['end p::state_t state = IDLE @;', 'end @@p::state_t state = IDLE @;'],
    ['`default_nettype wire\nchild u (a) @;', '`default_nettype wire\n@@child u (a) @;'],
  ])('goes before what it follows: %s', (given, wanted) => {
    const spelled = (text: string): string =>
      text.replace('@@', '(* preserve *) ').replace('@', '/* synthesis preserve */');
    expect(withMarksAsAttributes(spelled(given))).toBe(spelled(wanted));
  });

  test.each([
    'assign y = a /* synthesis keep */;',
    'reg r;\n// synthesis keep\nreg s;',
    'reg r; // synthesis will keep this',
    'reg r = "/* synthesis keep */";',
    'localparam integer N = 1 /* synthesis keep */;',
    '`define R reg r /* synthesis keep */\n',
    'child u (.a(b) /* synthesis keep */);',
  ])('is left alone in %s', (text) => expect(withMarksAsAttributes(text)).toBe(text));

  test.each(readers)('keeps registers, with its value, read by %s', async (reader) => {
    const source = `module top(input clk, d, output [3:0] q);
      reg a /* synthesis preserve */;
      reg b /* synthesis syn_preserve = 1 syn_maxfan = 4 */;
      reg c /* synthesis syn_preserve = 0 */;
      reg e;
      reg spare; // synthesis NOPRUNE = "true"
      always @(posedge clk) begin a <= d; b <= d; c <= d; e <= d; spare <= d; end
      assign q = {a, b, c, e};
    endmodule`;
    expect(assignmentsOf(await readText('m.v', source, { reader }))).toEqual([
      'a <= d',
      'b <= d',
      'c <= d',
      'q = {a, b, {2{c}}}',
      'spare <= d',
    ]);
  });
});
