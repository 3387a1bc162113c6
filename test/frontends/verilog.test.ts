import { describe, expect, test } from 'vitest';
import { check, type Diagnostic, emit, type ReadDesignOptions } from '../../index.js';
import { interpret } from '../support/interpreter.js';
import { failureOf, folderWith, outputOf, readBy, readers, readersAndNative, readText, readValid } from './support.js';

const decimal = (digits: string): bigint => BigInt(`0b${digits}`);

describe.each(readersAndNative)('read by %s', (reader) => {
  const using = (options: ReadDesignOptions = {}): ReadDesignOptions => ({ ...options, ...readBy(reader) });

  test('includes nest, and are found beside their source and through `-I`', async () => {
    const path = folderWith({
      'rtl; one/top.v':
        '`include "defs.vh"\n`include `LATE\nmodule top (output [7:0] y); part p (y[3:0]); assign y[7:4] = `A + `B + `C + `D; endmodule',
      'rtl; one/defs.vh': '\uFEFF`define A 1\r\n`include "..\\shared\\inner.vh"\r\n',
      'shared/inner.vh': '`ifndef B\n`define B 2\n`include "inner.vh"\n`endif\n',
      'rtl two/part.sv': '`include "defs.vh"\nmodule part (output logic [3:0] y); assign y = `PART; endmodule',
      'rtl two/defs.vh': '`define PART 9\n// `include "absent.vh"\n',
      'inc lude/late.vh': '`include "last.vh"\n',
      'inc lude/last.vh': '`define C 4\n',
    });
    const options = using({ includeDirectories: [path('inc lude')], defines: { D: '(3 + 5)', LATE: '"late.vh"' } });
    expect(outputOf(await readValid([path('rtl; one/top.v'), path('rtl two/part.sv')], options), 'y')).toBe('11111001');
  });

  test('memory contents are found under plain and computed names', async () => {
    const path = folderWith({
      'rtl/top.v': `
        module rom #(parameter FILE = "") (input a, output [3:0] y);
          reg [3:0] words [0:1];
          initial $readmemh(FILE, words);
          assign y = words[a];
        endmodule
        module top #(parameter GIVEN = "") (input a, output [19:0] y);
          (* ram_style = "block" *) reg [3:0] own [0:1];
          initial $readmemb("../data/own file.bin", own);
          assign y[3:0] = own[a];
          rom #("one.hex") one (a, y[7:4]);
          rom #("two.hex") two (a, y[11:8]);
          rom #({"../data/", "three.hex"}) three (a, y[15:12]);
          rom #(GIVEN) four (a, y[19:16]);
        endmodule`,
      'data/own file.bin': Buffer.from('\uFEFF0000\r\n0101\r\n', 'utf16le'),
      'rtl/one.hex': '0 1',
      'rtl/two.hex': '0 2',
      'data/three.hex': '0 3',
      'data/four; 4.hex': '0 4',
    });
    const netlist = await readValid(path('rtl/top.v'), using({ parameters: { GIVEN: path('data/four; 4.hex') } }));
    expect(decimal(outputOf(netlist, 'y', { a: 1 }))).toBe(0x43215n);
    expect([...netlist.memories[0].attributes]).toEqual([['ram_style', 'block']]);
  });

  test('parameters of every kind reach the top, and stay data', async () => {
    const source = `module top #(parameter N = 0, BIG = 0, SIZED = 0, ON = 0, TEXT = "", parameter real R = 0)
      (output [39:0] n, big, output [7:0] sized, on, r, output [63:0] text);
      assign {n, big} = {40'sd0 + N, 40'd0 + BIG};
      assign sized = {SIZED, SIZED};
      assign on = ON;
      assign r = $rtoi(R * 4);
      assign text = TEXT;
    endmodule`;
    const text = '"; `a\\\n!';
    const parameters = { N: -2, BIG: 2n ** 39n, SIZED: "4'h9", ON: true, TEXT: text, R: 2.5 };
    const simulator = interpret(await readText('top.v', source, using({ parameters })));
    expect(['n', 'big', 'sized', 'on', 'r', 'text'].map((name) => simulator.get(name))).toEqual([
      2n ** 40n - 2n,
      2n ** 39n,
      0x99n,
      1n,
      10n,
      BigInt(`0x${Buffer.from(text).toString('hex')}`),
    ]);
  });

  test('a black box keeps the parameters of its instance, and only those', async () => {
    const source = `(* blackbox *) module pll #(parameter W = 1, UNSET = 3, parameter real PERIOD = 1.0) (output [W-1:0] out); endmodule
      module top (output [2:0] y); pll #(.W(3), .PERIOD(2.5)) clocks (.out(y)); endmodule`;
    const [instance] = (await readText('top.v', source, using())).instances;
    expect([instance.module.name, instance.module.blackBox, instance.module.ports[0].width]).toEqual(['pll', true, 3]);
    expect(Object.fromEntries(instance.parameters)).toEqual({
      PERIOD: { kind: 'real', value: 2.5 },
      W: { kind: 'integer', value: 3 },
    });
  });

  test('errors and warnings have the real file and line', async () => {
    const path = folderWith({
      'top one.v': '`include "bad.vh"\n',
      'bad.vh': 'module m (output y);\n  assign y = 1 +;\nendmodule\n',
      'edges.v': 'module m (input a, b, output reg q);\n\n  always @(posedge a or posedge b) q <= ~q;\nendmodule\n',
      'lost.v': '\n`include "absent.vh"\n',
      'rom.v': 'module m;\n  reg r [0:1];\n  initial $readmemh("absent.hex", r);\nendmodule\n',
      'set.v': 'module c #(parameter WIDTH = 1); wire w = 0; endmodule\nmodule m;\n  c #(.WIDHT(2)) u ();\nendmodule\n',
      'loose.v': '\n\nmodule m (output y);\n  assign y = w;\nendmodule\n',
    });
    const brief = ({ spans: [{ file, line }], message }: Diagnostic) =>
      `${file.replace(path('/'), '')}:${line} ${message}`;
    const faults: string[] = [];
    for (const name of ['top one.v', 'edges.v', 'lost.v', 'rom.v', 'set.v']) {
      faults.push(brief(await failureOf(readValid(path(name), using()))));
    }
    if (reader === 'rtlc') faults.push(brief(await failureOf(readValid(path('loose.v'), using()))));
    else await readValid(path('loose.v'), using({ onDiagnostic: (warning) => faults.push(brief(warning)) }));
    expect(faults).toEqual([
      reader === 'rtlc' ? 'bad.vh:2 expected an expression, not `;`' : "bad.vh:2 syntax error, unexpected ';'",
      reader === 'rtlc'
        ? 'edges.v:3 rtlc does not support a process with two clocks'
        : 'edges.v:3 multiple edge sensitive events found for this signal',
      'lost.v:2 cannot find `absent.vh`',
      'rom.v:3 cannot find `absent.hex`',
      'set.v:3 `c` has no parameter `WIDHT`',
      reader === 'rtlc' ? 'loose.v:4 `w` is not declared' : 'loose.v:4 identifier `w` is implicitly declared',
    ]);
  });
});

describe.each(readers)('read by %s', (reader) => {
  test('the reader neither optimises nor renames', async () => {
    const netlist = await readText(
      'm.v',
      `module m (input clk, input [3:0] a, output [3:0] q, y);
      reg [3:0] count, twin;
      wire [3:0] alias = count, unused = a + 4'd0;
      assign {q, y} = {alias, twin};
      always @(posedge clk) begin count <= a; twin <= a; $display("%d", a); end
    endmodule`,
      { reader },
    );
    expect(netlist.signals.filter((signal) => signal.isRegister()).map(({ name }) => name)).toEqual(['count', 'twin']);
    expect(netlist.findSignal('unused')?.drivers[0].value.operator.op).toBe('add');
    expect(netlist.findSignal('alias')?.location?.line).toBe(3);
    expect(emit(netlist, 'verilog').text).not.toContain('keep');
  });

  test('a module with several sets of parameters gets a name for each', async () => {
    const source = `module c #(parameter W = 1, parameter signed [7:0] a = 0, parameter [31:0] BASE = 0) (output y);
      assign y = W;
    endmodule
    module m (output [2:0] y); c u (y[0]); c #(2, -3) v (y[1]); c #(.BASE(32'hfffffff0)) w (y[2]); endmodule`;
    const { instances } = await readText('m.v', source, { reader });
    expect(Object.fromEntries(instances.map(({ name, module }) => [name, module.name]))).toEqual({
      u: 'c',
      v: 'c_BASE_0_W_2_a_253',
      w: 'c_BASE_n16_W_1_a_0',
    });
  });

  test.each([
    ['if (1) begin : p @ end else if (1) begin : q end', 'p.w'],
    ['if (0) begin : p end else if (1) begin : q @ end', 'genblk1.q.w'],
    ['if (0) begin end else if (0) begin end else begin @ end', 'genblk1.genblk1.w'],
    ['if (0) begin end else if (0) begin end else if (1) begin : r @ end', 'genblk1.genblk1.r.w'],
    ['case (1) 1: if (1) begin : s @ end endcase', 'genblk1.s.w'],
  ])('the wire in `%s` has the path %s', async (choice, path) => {
    const source = `module m (input a); ${choice.replace('@', 'wire w = ~a;')} endmodule`;
    expect((await readText('m.v', source, { reader })).findSignal(path)?.name).toBe(path);
  });

  test('a `.v` file may hold SystemVerilog, or use its keywords as names', async () => {
    const modern = await readText('m.v', 'module m (input logic a, output logic y); always_comb y = ~a; endmodule', {
      reader,
    });
    const classic = await readText('m.v', 'module m (input bit, output logic); assign logic = ~bit; endmodule', {
      reader,
    });
    expect([outputOf(modern, 'y'), outputOf(classic, 'logic')]).toEqual(['1', '1']);
  });

  test.for([
    'output reg [3:0] y); assign y = 0; always @(posedge clk) y <= d;',
    "output reg [3:0] y); assign y = 0; always @(posedge clk) if (d[0]) y <= 4'd3;",
    'output [3:0] y); reg [3:0] r; always @* r = 1; always @(posedge clk) if (d[0]) r <= d; assign y = r;',
    'output y); reg r; assign r = 0; always @(posedge clk) r <= 1; assign y = r;',
  ])('a register on a net that is assigned a constant is a conflict: %s', async (rest) => {
    const reading = readText('m.v', `module m (input clk, input [3:0] d, ${rest} endmodule`, { top: 'm', reader });
    const spans = reader === 'rtlc' ? [{ line: 1 }, { line: 1, label: 'the other one' }] : [{ line: 1 }];
    expect(await failureOf(reading)).toMatchObject({ code: 'multiple-drivers', spans });
  });

  test('names from the command line are checked, and never become commands', async () => {
    const source = 'module \\odd;name #(parameter WIDTH = 1) (output y); assign y = 1; endmodule';
    const faultOf = async (options: ReadDesignOptions) =>
      (await failureOf(readText('m.v', source, { reader, ...options }))).message;
    expect((await readText('m.v', source, { top: 'odd;name', reader })).name).toBe('odd;name');
    expect(await faultOf({ top: 'm;stat' })).toBe('there is no module `m;stat`');
    expect(await faultOf({ top: 'm; stat' })).toBe(
      reader === 'rtlc' ? 'there is no module `m; stat`' : '`m; stat` cannot be the name of a module',
    );
    expect(await faultOf({ parameters: { WIDE: 1 } })).toBe('`odd;name` has no parameter `WIDE`');
    expect(await faultOf({ defines: { 'A B': '' } })).toBe('`A B` cannot be the name of a macro');
    expect(await faultOf({ defines: { A: '1\nmodule' } })).toContain('must be one line');
    expect(await faultOf({ reader: undefined, yosys: folderWith()('absent') })).toMatch(
      /^cannot run .*: no such file or directory$/,
    );
  });

  test('a file that only a comment names is not read', async () => {
    const path = folderWith({
      'top.v': `module top (output [3:0] y); localparam S = "a//b"; \`include "y.vh"
      // initial $readmemb("image.bin", m);
      /* \`include "image.bin" */ endmodule`,
      'y.vh': 'assign y = 9;',
      'image.bin': new Uint8Array([0, 0, 0, 1]),
    });
    expect(outputOf(await readValid(path('top.v'), { reader }), 'y')).toBe('1001');
  });

  test('a latch that is in use warns, and can be denied', async () => {
    const source =
      'module m (input a, b, output reg q); reg idle; always @* if (a) begin q = b; idle = !b; end endmodule';
    const top = await readText('m.v', source, { reader });
    const found = (options) => check(top, options).map(({ level, code, message }) => `${level} ${code}: ${message}`);
    expect(found({})).toEqual(['warning latch: `q` is a latch']);
    expect(found({ lints: { latch: 'deny' } })).toEqual(['error latch: `q` is a latch']);
  });

  test('a gated clock is reported under the name of its wire', async () => {
    const source =
      'module m (input clk, en, d, output reg q);\nwire gated = clk & en; always @(posedge gated) q <= d; endmodule';
    const [warning] = emit(await readText('m.v', source, { reader }), 'vhdl').diagnostics;
    expect([warning.message, warning.spans[0].line]).toEqual([expect.stringContaining('the clock `gated`'), 2]);
  });
});

test('by default, a design that reads an undeclared name still gives hardware, with warnings', async () => {
  const warnings: Diagnostic[] = [];
  const source = 'module m (input a, output y);\n  assign y = a | w;\nendmodule';
  const netlist = await readText('m.v', source, { onDiagnostic: (warning) => warnings.push(warning) });
  expect([0, 1].map((a) => outputOf(netlist, 'y', { a }))).toEqual(['x', '1']);
  expect(warnings).toMatchObject([
    { code: 'fallback-reader', message: expect.stringContaining('`w` is not declared'), spans: [{ line: 2 }] },
    { message: 'identifier `w` is implicitly declared' },
  ]);
});

describe('a power-up value that comes through wires', () => {
  const read = (wires: string) =>
    readText(
      'm.v',
      `module m (input clk, input [3:0] d, output reg [3:0] q); ${wires} initial q = w; always @(posedge clk) q <= d; endmodule`,
      { reader: 'rtlc' },
    );

  test('is worked out if they are constant', async () => {
    expect(outputOf(await read('wire [3:0] v = 5, w = v + v[2];'), 'q')).toBe('0110');
  });

  test.each([
    ['d', 'wire [3:0] w = ~d;'],
    ['r', 'reg [3:0] r = 1; wire [3:0] w = r; always @(posedge clk) r <= d;'],
    ['w', 'wire [3:0] v = w, w = v;'],
    ['w', "wire [3:0] w = 4'bz;"],
  ])('is refused if it depends on `%s`: %s', async (name, wires) => {
    expect(await failureOf(read(wires))).toMatchObject({
      code: 'unsupported',
      message: expect.stringContaining(`the signal \`${name}\``),
    });
  });
});
