/** A `z` stays a tri-state on its way to a port. Icarus runs the source, and gives the right values. */
import { describe, expect, test } from 'vitest';
import { emit, optimize, type RtlNetlist } from '../../index.js';
import { expectAgreement, randomVectors } from '../support/differential.js';
import { requireTools, runTool } from '../support/tools.js';
import {
  expectSameAsOriginals,
  failureOf,
  folderWith,
  type Original,
  outputOf,
  readBy,
  readers,
  readersAndNative,
  readModules,
  readText,
  readValid,
} from './support.js';

const clocked = (body: string, events = ''): string =>
  `reg [3:0] r; always @(posedge clk${events}) ${body} assign y = r;`;
const combinational = (body: string): string => `reg [3:0] r; always @* begin ${body} end assign y = r;`;
const t = "wire [3:0] t = a ? d : 4'bz;";

const bodies: Record<string, string> = {
  open_drain: "assign y[0] = a ? 0 : 1'bz; assign y[3:1] = b ? 'bz : 1;",
  widened: "assign y = a ? d : 2'bz;",
  sign_extended: "assign y = a ? $signed(d) : 2'sbz1;",
  widened_net: "wire signed [1:0] s = a ? d[1:0] : 2'bz; assign y = b ? s : 4'sd5;",
  replicated: "wire s = a ? b : 1'bz; assign y = {4{s}};",
  replicated_bus: "wire s; assign s = a ? b : 1'bz; assign s = i == 0 ? d[0] : 1'bz; assign y = {4{s}};",
  shifted_left: `${t} assign y = t << i;`,
  shifted_right: "assign y = {2'bz1, d[1:0]} >> i;",
  shifted_with_sign: `${t} assign y = $signed({t[0], d[2:0]}) >>> i;`,
  indexed: `${t} wire [7:0] w = {t, 2'b0z, d[1:0]}; assign y = {w[{b, i}], w[i +: 3]};`,
  written_bit: combinational("r = 4'bz; r[i] = a;"),
  written_z: combinational("r = d; r[i] = a ? 1'bz : b;"),
  written_twice: combinational("r = 4'bz; r[i[0] +: 2] = b ? d[1:0] : 2'bz; if (a) r[i] = 1'b0;"),
  returned: "function [1:0] f(input on, input v); f = on ? v : 1'bz; endfunction assign y = f(a, b) << i;",
  parameter_value: "localparam [7:0] P = 8'bz10zz01z; assign y = P[i +: 4];",
  two_on_a_bus: "assign y = 4'bzzz0 << i; assign y = a ? 4'bz : {1'bz, 3'bzz0} >> 0;",
  register: clocked("if (a) r <= d; else r <= 4'bz;"),
  held: clocked("if (a) r <= b ? d : 4'bz;"),
  partly_held: clocked("case (i) 0: r <= d; 1: r[2:1] <= 2'bz; 2: r[0] <= b; endcase"),
  shift_register: clocked("r <= {r[2:0], a ? b : 1'bz};"),
  pipeline: `${t} reg [3:0] s; ${clocked('begin s <= t; if (b) r <= s; end')}`,
  register_bit: clocked("r[i] <= a ? b : 1'bz;"),
  reset_to_z: clocked("if (a) r <= 4'bz10z; else if (b) r <= d;", ' or posedge a'),
  reset_to_zero: clocked("if (!a) r <= 0; else r <= b ? d : 4'bz;", ' or negedge a'),
  synchronous_reset: clocked("if (a) r <= 4'bzz01; else if (b) r <= d;"),
  power_up: "reg [3:0] r = 4'bz1zz; always @(posedge clk) if (&d[2:0]) r <= {a, b, i}; assign y = r;",
  latch: "reg [3:0] r; always @* if (a) r = b ? d : 4'bz; assign y = r;",
  partly_z_latch: "reg [3:0] r; always @* if (a) r = b ? d : {2'bz, i}; assign y = r;",
  memory: "reg [3:0] m [0:3]; always @(posedge clk) if (b) m[i] <= a ? d : 4'bz; assign y = m[d[1:0]];",
  contents: "reg [3:0] m [0:3]; initial begin m[0] = 4'bz; m[1] = 4'b1z0z; m[2] = 5; m[3] = 0; end assign y = m[i];",
};

const sourceOf = (name: string, body = bodies[name]): string =>
  `module ${name} (input clk, a, b, input [1:0] i, input [3:0] d, output [3:0] y); ${body} endmodule\n`;

/** One input changes at a time, so that no latch or reset races with its data. */
function originalOf(name: string, netlist: RtlNetlist, source = sourceOf(name)): Original {
  const inputs = ['a', 'b', 'i', 'd'];
  const vectors = randomVectors(netlist, 200, 5).map(({ set = {} }, at) => ({
    set: at === 0 ? { a: 0, b: 0, i: 0, d: 0 } : { [inputs[at % 4]]: set[inputs[at % 4]] ?? 0 },
    tick: 1,
    clock: 'clk',
  }));
  return { name, netlist, source, top: name, vectors };
}

test.each(readersAndNative)('a `z` in Verilog reaches the port, read by %s', async (reader) => {
  const originals: Original[] = [];
  for (const name of Object.keys(bodies)) {
    originals.push(originalOf(name, await readText('z.v', sourceOf(name), { ...readBy(reader), top: name })));
  }
  await expectSameAsOriginals(originals);
  await expectAgreement(originals);
});

test('a `z` in JSON reaches the port, through collected memories and one-bit flip-flops too', async () => {
  requireTools('yosys');
  // Yosys's own inference of latches drops a `z`.
  const names = Object.keys(bodies).filter((name) => !name.includes('latch'));
  const folder = folderWith({ 'z.v': names.map((name) => sourceOf(name)).join('') });
  const script = 'read_verilog z.v; proc -noopt; opt_clean; memory_collect; simplemap t:$dff t:$mux; write_json z.json';
  await runTool('yosys', ['-q', '-p', script], folder());
  const originals: Original[] = [];
  for (const top of names) originals.push(originalOf(top, await readValid(folder('z.json'), { top })));
  await expectSameAsOriginals(originals);
});

describe('cells that Verilog does not make', () => {
  const outputWith = async (type: string, connections: object, parameters: object = {}): Promise<string[]> => {
    const Y = [4, 5, 6, 7];
    const ports = { s: { direction: 'input', bits: [2] }, y: { direction: 'output', bits: Y } };
    const cells = { cell: { type, parameters, connections: { ...connections, Y } } };
    const netlist = await readModules({ m: { ports, cells } });
    return [0, 1].map((s) => outputOf(netlist, 'y', { s }));
  };

  test.each([
    ['$pos', { A: [2, 'z'] }, { A_SIGNED: 1 }, ['zzz0', 'zzz1']],
    ['$pos', { A: [2, 'z'] }, { A_SIGNED: 0 }, ['00z0', '00z1']],
    ['$slice', { A: [...'0z1z', 2] }, { OFFSET: 1 }, ['0z1z', '1z1z']],
    ['$concat', { A: ['z', 2], B: [...'1z'] }, {}, ['z10z', 'z11z']],
    ['$bmux', { A: [...'z10z01zz'], S: [2] }, {}, ['z01z', 'zz10']],
    ['$demux', { A: [...'z1'], S: [2] }, {}, ['001z', '1z00']],
    ['$bwmux', { A: [...'zz10'], B: [...'1z0z'], S: [2, 2, 2, '0'] }, {}, ['01zz', '00z1']],
  ])('%s', async (type, connections, parameters, expected) => {
    expect(await outputWith(type, connections, parameters)).toEqual(expected);
  });
});

describe.each(readers)('read by %s', (reader) => {
  test('a set and a clear drive a register that holds `z`', async () => {
    const body = "if (a) r <= 4'b0011; else if (b) r <= 4'b0101; else r <= i[0] ? d : 4'bz;";
    const netlist = await readText('z.v', sourceOf('forced', clocked(body, ' or posedge a or posedge b')), { reader });
    const vectors = [
      { tick: 1, expect: { y: 'zzzz' } },
      { set: { a: 1 }, expect: { y: 3 } },
      { set: { a: 0 }, tick: 1, expect: { y: 'zzzz' } },
      { set: { b: 1 }, expect: { y: 5 } },
      { set: { b: 0, i: 1, d: 9 }, tick: 1, expect: { y: 9 } },
    ];
    await expectAgreement([{ name: 'forced', netlist, vectors }]);
  });

  test('two outputs on one net both float', async () => {
    const netlist = await readText(
      'z.v',
      "module m (input a, output y, w); assign y = a ? 0 : 1'bz, w = y; endmodule",
      { reader },
    );
    const vectors = [{ expect: { y: 'z', w: 'z' } }, { set: { a: 1 }, expect: { y: 0, w: 0 } }];
    await expectAgreement([{ name: 'twice', netlist, vectors }]);
  });

  /** rtlc's own reader gives each bit that can hold `z` a second register, and leaves the unused ones to the optimiser. */
  const registersOf = (netlist: RtlNetlist): string[] =>
    (reader === 'rtlc' ? optimize(netlist) : netlist).signals
      .filter((signal) => signal.isRegister())
      .map(({ name, width }) => `${name} ${width}`);

  test('bits that float together share one enable', async () => {
    const netlist = await readText('z.v', sourceOf('held'), { reader });
    expect(registersOf(netlist)).toEqual(reader === 'rtlc' ? ['r 4', 'r_floats_0 1'] : ['r_value 4', 'r_enable 1']);
  });

  test('a `z` that only logic reads is `x`, and costs no enable', async () => {
    const cases = `casez (d) 4'b1z?z: s = 1; default: s = 0; endcase`;
    const body = `${t} reg [3:0] r, s; always @(posedge clk) r <= t << i; always @* ${cases} assign y = (r + 1) & s;`;
    const source = sourceOf('logic_only', body);
    const netlist = await readText('z.v', source, { reader });
    expect(registersOf(netlist).map((each) => each.split(' ')[0])).toEqual(['r']);
    expect(netlist.cells.filter(({ kind }) => kind === 'tristate')).toEqual([]);
    await expectSameAsOriginals([originalOf('logic_only', netlist, source)]);
  });

  test('a `z` reaches the input of an instance', async () => {
    const source = `(* blackbox *) module probe (input [2:0] p, output [2:0] floats); endmodule
    module probed (input clk, a, output [2:0] floats);
      reg r;
      always @(posedge clk) r <= a ? 0 : 1'bz;
      probe u ({1'bz, r, a}, floats);
    endmodule`;
    const netlist = await readText('z.v', source, { top: 'probed', reader });
    const folder = folderWith({
      'probed.v': emit(netlist, 'verilog').text,
      'bench.v': `module probe (input [2:0] p, output [2:0] floats); assign floats = p; endmodule
      module bench; reg clk = 0; wire [2:0] p; probed u (clk, 1'b0, p);
        initial begin #1 clk = 1; #1 $display("%b", p); end
      endmodule`,
    });
    requireTools('iverilog');
    await runTool('iverilog', ['-o', 'bench', 'probed.v', 'bench.v'], folder());
    expect((await runTool('vvp', ['bench'], folder())).trim()).toBe('zz0');
  });
});

test.each([
  [
    'cannot be reset to `z`',
    clocked("if (a) r <= 4'bz; else if (b) r <= 1; else r <= d;", ' or posedge a or posedge b'),
  ],
  ['reads itself or the bus', `assign y = b ? d : 4'bz; ${clocked("if (a) r <= i[0] ? d : 4'bz;")}`],
])("only Yosys's result is refused where a register %s", async (words, body) => {
  const source = sourceOf('hard', `\n${body}`);
  const failure = await failureOf(readText('z.v', source, { reader: 'yosys' }));
  expect(failure).toMatchObject({
    code: 'unsupported',
    message: expect.stringContaining(words),
    spans: [{ line: 2 }],
  });
  const original = originalOf('hard', await readText('z.v', source, { reader: 'rtlc' }), source);
  await expectSameAsOriginals([original]);
  await expectAgreement([original]);
});
