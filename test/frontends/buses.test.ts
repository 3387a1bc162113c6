/** The `z` of a bus stays a tri-state or is an error. Icarus runs the source, and gives the right values. */
import { describe, expect, test } from 'vitest';
import { emit, optimize, type ReadDesignOptions } from '../../index.js';
import { expectAgreement } from '../support/differential.js';
import {
  expectSameAsOriginals,
  failureOf,
  type Original,
  readBy,
  readers,
  readersAndNative,
  readText,
} from './support.js';

const children = `
  module drv(output p, input e, d); assign p = e ? d : 1'bz; endmodule
  module pad(inout p, input e, d); assign p = e ? d : 1'bz; endmodule
  module reader(inout p, output o); assign o = ~p; endmodule
  module deep_reader(inout p, output o); reader u(p, o); endmodule
  module copy(output o, input i); assign o = i; endmodule
  module marked(output o, input e, d); wire t; drv u(t, e, d); (* keep *) wire v = t; assign o = v; endmodule
  module marked_pad(inout p, input e, d, output o); (* keep *) wire v = p; pad u(v, e, d); assign o = v ^ e; endmodule
  module gated(output o, input e, d); wire t; drv u(t, e, d); assign o = d ? t : 1'b0; endmodule
  module gated_pad(inout p, input e, d); gated u(p, e, d); endmodule
  module deep_pad(inout p, input e, d); gated_pad u(p, e, d); endmodule
  module mixed(output [1:0] o, input e, d); drv u(o[0], e, d); gated v(o[1], e, d); endmodule
  module twice(output o, p, input e, d); drv u(o, e, d); assign p = o; endmodule
  module joins(output o, input i, e, d); assign o = d ? i : 1'b0; drv u(o, e, d); endmodule
  module stub(output o, n); assign n = 0; endmodule`;

const sourceOf = (body: string): string => `module top(input e, f, a, b, output y);\n${body}\nendmodule${children}`;
const t = 'wire t; drv u(t, e, a);';
const second = 'drv w(y, f, b);';

const twoDrivers = "wire t = e ? a : 1'bz; assign t = b ? a : 1'bz; assign y = a ? t : 1'b0;";

const exact: Record<string, string> = {
  marked_copy: `${t} (* keep *) wire v = t; assign y = v;`,
  marked_in_child: `marked u(y, e, a); ${second}`,
  marked_beside_driver: `${t} (* keep *) wire v = t; assign y = v; assign y = f ? b : 1'bz;`,
  marked_chain: `${t} (* keep *) wire v = t; (* syn_keep *) wire x = v; assign y = x; ${second}`,
  marked_shared: "wire t = e ? a : 1'bz; assign t = f ? b : 1'bz; (* keep *) wire v = t; assign y = v;",
  marked_target: `(* keep *) wire v; ${t} assign v = t; drv w(v, f, b); assign y = v;`,
  marked_local: `wire t = e ? a : 1'bz; (* keep *) wire v = t; assign y = v; ${second}`,
  marked_part: `${t} (* keep *) wire [1:0] v = {t, ~b}; assign y = v[1]; drv w(y, f, v[0]);`,
  marked_undriven: `wire t; (* keep *) wire v = t; assign y = v; ${second}`,
  marked_inout: 'wire p; drv u(p, e, a); marked_pad w(p, f, b, y);',
  mark_off: `${t} (* keep = "false" *) wire v = t; assign y = v; ${second}`,
  only_read: "wire t; drv u(t, 1'b1, a); wire n = e ? t : 1'b0; deep_reader r(n, y);",
  one_driver: `${t} assign y = e ? t : 1'b0;`,
  own_enable: `${t} assign y = e ? t : 1'bz; ${second}`,
  driven_multiplexer: "assign y = e ? a : b; assign y = e & f ? a : 1'bz;",
  never_floats: "copy u(y, a); drv w(y, 1'b0, b);",
};

/** Only rtlc's own reader follows the `z` here. */
const exactInRtlc: Record<string, string> = {
  two_drivers: `${twoDrivers} ${second}`,
  beside_a_bus: `${t} wire [1:0] n = b ? {t, a} : 2'b0; assign y = n[0]; drv w(y, 1'b0, b);`,
};

/** rtlc's own reader refuses these, so by default Yosys reads them. */
const leftToYosys = ['marked_part', 'marked_undriven', 'marked_inout', 'only_read'];

const vectors = Array.from({ length: 16 }, (_, count) => ({
  set: { e: count & 1, f: (count >> 1) & 1, a: (count >> 2) & 1, b: count >> 3 },
}));

test.each(readersAndNative)('every driver of a bus is seen, read by %s', async (reader) => {
  const originals: Original[] = [];
  for (const [name, body] of Object.entries({ ...exact, ...(reader === 'rtlc' && exactInRtlc) })) {
    const source = sourceOf(body);
    const fallsBack = reader === 'rtlc' && leftToYosys.includes(name);
    const read = (options: ReadDesignOptions) => readText('m.v', source, { ...options, top: 'top' });
    if (fallsBack) expect((await failureOf(read({ reader }))).code).toBe('unsupported');
    const netlist = await read(fallsBack ? {} : readBy(reader));
    originals.push({ name, netlist, source, top: 'top', vectors });
  }
  await expectSameAsOriginals(originals);
  await expectAgreement(originals);
});

describe.each(readers)('read by %s', (reader) => {
  async function verilogOf(body: string): Promise<string> {
    const netlist = await readText('m.v', sourceOf(body), { top: 'top', onWarning: () => {}, reader });
    return emit(optimize(netlist), 'verilog', { capLints: 'allow' }).text;
  }

  test('a bus carries the mark of its copy', async () => {
    const text = await verilogOf(`${t} (* keep *) wire v = t; assign y = ~v;`);
    expect(text).toMatch(/\(\* keep \*\)\s+wire v;/);
    expect(text).toContain('.p(v)');
    expect(text).toContain('assign y = !v;');
  });

  test('marked copies of an output that cannot float keep their own readers', async () => {
    const text = await verilogOf('wire t; copy u(t, a); (* keep *) wire v = t, x = t; assign y = v ^ x;');
    expect(text).toMatch(/assign y = (v \^ x|v != x);/);
  });

  test('a marked copy of a net between undefined modules stays on their bus', async () => {
    const text = await verilogOf(`wire t; one u(.p(t)); two x(.p(t)); (* keep *) wire v = t; assign y = v; ${second}`);
    expect(text.match(/\.p\(y\)/g)).toHaveLength(3);
  });

  test.each([
    ['a multiplexer', `${t} assign y = a ? t : 1'b0;`],
    ['a multiplexer in a child', 'gated u(y, e, a);'],
    ['a multiplexer behind two inouts', 'deep_pad u(y, e, a);'],
    ['one bit of a tri-state port and a copy', 'wire [1:0] n; mixed u(n, e, a); copy c(y, n[1]);'],
    ['the input of a child', `${t} copy c(y, t);`],
    ['a second output', 'wire n; twice u(n, y, e, a);'],
    ['an index', `${t} wire [1:0] v = {t, a}; assign y = v[b];`],
    ['one bit of a multiplexer', `${t} wire n; assign {y, n} = a ? {t, 1'bz} : 2'b0;`],
    ['a memory', `${t} reg m [0:1]; always @(posedge b) m[a] <= t; assign y = m[e];`],
    ['a register', `${t} reg r; always @(posedge b) r <= t; assign y = r;`],
    ...(reader === 'yosys' ? [['a net with two drivers', twoDrivers]] : []),
    ...(reader === 'rtlc' ? [['an undriven bit', 'wire [1:0] n; assign n[0] = a; assign y = n[1];']] : []),
    ['an undriven output', 'stub u(.o(y));'],
  ])('a `z` that passes %s cannot meet another driver', async (_, body) => {
    for (const other of [second, 'pad w(y, f, b);', "assign y = f ? b : 1'bz;"]) {
      const failure = await failureOf(readText('m.v', sourceOf(`${body}\n${other}`), { top: 'top', reader }));
      expect(failure).toMatchObject({
        code: 'unsupported',
        message: expect.stringContaining(reader === 'yosys' ? 'passes on the `z`' : 'passes from another net'),
        spans: [reader === 'yosys' ? { label: 'this can pass on a `z`' } : { line: 2 }, { line: 3 }],
      });
    }
  });

  test('the error shows both drivers', async () => {
    const failure = await failureOf(readText('m.v', sourceOf(`gated u(y, e, a);\n${second}`), { top: 'top', reader }));
    expect(failure.spans).toMatchObject([{ line: 2 }, { line: 3 }]);
  });

  test('a `z` from the module above cannot meet another driver', async () => {
    const failure = await failureOf(readText('m.v', sourceOf(`${t} joins j(y, t, f, b);`), { top: 'top', reader }));
    expect(failure.message).toContain(
      reader === 'yosys' ? '`o` has several drivers' : '`o`, which has a second driver',
    );
  });

  test('an inout of the top can take its value from another', async () => {
    const source = "module top(input s, inout [1:0] pins); assign pins[0] = s ? pins[1] : 1'b0; endmodule";
    const steps = [
      { set: { s: 1, pins: '1z' }, expect: { pins: '11' } },
      { set: { s: 0 }, expect: { pins: '10' } },
    ];
    await expectAgreement([{ name: 'pins', netlist: await readText('m.v', source, { reader }), vectors: steps }]);
  });

  test('each bit of a tri-state port is judged alone', async () => {
    const read = (bit: number): Promise<unknown> => {
      const body = `wire [1:0] n; mixed u(n, e, a); drv w(n[${bit}], f, b); assign y = ^n;`;
      return readText('m.v', sourceOf(body), { top: 'top', reader });
    };
    await expect(read(0)).resolves.toMatchObject({ name: 'top' });
    expect((await failureOf(read(1))).message).toContain(
      reader === 'yosys' ? '`n[1]` has several drivers' : '`n`, which has a second driver',
    );
  });
});
