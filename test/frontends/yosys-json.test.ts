import { describe, expect, test } from 'vitest';
import { type Diagnostic, emit, type RtlNetlist } from '../../index.js';
import { designOf } from '../../ir/design/design.js';
import { interpret } from '../support/interpreter.js';
import { failureOf, outputOf, readModules, readText } from './support.js';

const range = (first: number, length: number): number[] => Array.from({ length }, (_, index) => first + index);
const input = (...bits) => ({ direction: 'input', bits });
const output = (...bits) => ({ direction: 'output', bits });
const cell = (type: string, connections: object, parameters = {}, attributes = {}) => ({
  type,
  connections,
  parameters,
  attributes,
});
const inverter = { ports: { a: input(2), y: output(3) }, cells: { $1: cell('$not', { A: [2], Y: [3] }) } };
const registersOf = ({ signals }: RtlNetlist): string[] =>
  signals.filter((each) => each.isRegister()).map(({ name }) => name);

describe('spelling', () => {
  test('parameters are integers or bit strings, and directions and comments are optional', async () => {
    const add = (y: number, signed: string) =>
      `{ "type": "$add", "parameters": { "A_SIGNED": ${signed}, "B_SIGNED": ${signed}, "A_WIDTH": "010" },
         "connections": { "A": [2, 3], "B": ["1"], "Y": [${range(y, 3)}] } }`;
    const netlist = await readText(
      'add.json',
      `// A comment, with "quotes".
      { "creator": "no /* comment // here", /* nor "string" here */ "modules": { "add": {
        "ports": { "a": { "direction": "input", "bits": [2, 3] }, "y": { "direction": "output", "bits": [${range(4, 9)}] } },
        "cells": { "p": ${add(4, '0')}, "q": ${add(7, '1')}, "r": ${add(10, '"00000001"')} } } } }`,
    );
    expect(outputOf(netlist, 'y', { a: 2 })).toBe('101' + '101' + '011');
  });

  test('integer-like names keep their order, and `__proto__` is a name like any other', async () => {
    const netlist = await readText(
      'names.json',
      `{ "modules": {
        "7": { "ports": { "z": { "direction": "input", "bits": [2] }, "10": { "direction": "input", "bits": [3] },
                          "2": { "direction": "output", "bits": [4] }, "\\\\3": { "direction": "output", "bits": [3] } },
               "cells": { "1": { "type": "__proto__", "connections": { "__proto__": [2], "5": [4] } } } },
        "__proto__": { "ports": { "__proto__": { "direction": "input", "bits": [2] }, "5": { "direction": "output", "bits": [3] } },
                       "cells": { "constructor": { "type": "$not", "connections": { "A": [2], "Y": [3] } } } } } }`,
    );
    const names = designOf(netlist).modules.map(({ name, ports }) => [name, ...ports.map((port) => port.name)]);
    expect(names).toEqual([
      ['__proto__', '__proto__', '5'],
      ['7', 'z', '10', '2', '3'],
    ]);
    expect([outputOf(netlist, '2', { z: 0 }), outputOf(netlist, '3', { 10: 1 })]).toEqual(['1', '1']);
  });

  test('`x` and `z` bits, repeated bits and far-apart numbers', async () => {
    const far = 2 ** 40;
    const netlist = await readModules({
      m: { ports: { a: input(far, 0), y: output('x', 'z', '1', '0', 0, far, far) } },
    });
    expect(outputOf(netlist, 'y', { a: 1 })).toBe('11001zx');
  });

  test("bytes above 127 survive Yosys's faulty escapes", async () => {
    const netlist = await readText('m.json', '{ "modules": { "caf\\uFFFFFFC3\\uFFFFFFA9": {} } }');
    expect(netlist.name).toBe('café');
  });
});

describe('names', () => {
  const flipFlop = (d: number[], q: number[]) => cell('$dff', { CLK: [2], D: d, Q: q }, {}, { src: 'm.v:9.3-9.20' });
  const ports = { clk: input(2), d: input(3, 4, 5, 6), q: output(7, 8, 9, 10) };

  test('a register has the name that the source declares, and other names are wires that nothing reads', async () => {
    const netnames = {
      '$0\\count[3:0]': { bits: range(3, 4) },
      alias: {
        bits: range(7, 4),
        attributes: { keep: '01', src: 'm.v:4.2-4.9|lib.v:1', hdlname: 'u alias', note: '10 ' },
      },
      count: { bits: range(7, 4), attributes: { init: '1x01' } },
    };
    const netlist = await readModules({ m: { ports, netnames, cells: { $1: flipFlop(range(3, 4), range(7, 4)) } } });
    expect(netlist.imported).toBe(true);
    expect(registersOf(netlist)).toEqual(['count']);
    expect(outputOf(netlist, 'q')).toBe('1x01');
    const alias = netlist.findSignal('alias');
    expect(alias?.drivers[0].value).toBe(netlist.findSignal('count'));
    expect(alias?.endpoints).toEqual([]);
    expect(alias?.location).toEqual({ file: 'm.v', line: 4, column: 2 });
    expect(Object.fromEntries(alias?.attributes ?? [])).toEqual({ keep: true, note: '10' });
    expect(netlist.findSignal('count')?.location).toEqual({ file: 'm.v', line: 9, column: 3 });
  });

  test('without such a hint an output port is the register', async () => {
    const netnames = { 'u.inner': { bits: range(7, 4) } };
    const netlist = await readModules({ m: { ports, netnames, cells: { $1: flipFlop(range(3, 4), range(7, 4)) } } });
    expect(netlist.ports.map((port) => [port.name, port.isRegister()])).toEqual([
      ['clk', false],
      ['d', false],
      ['q', true],
    ]);
  });

  test('pieces are named by the indices of the source, with `offset` and `upto`', async () => {
    const cells = { $1: flipFlop([3, 4, 5], [7, 8, 9]), $2: flipFlop([6], [10]) };
    const named = (shape: object) => readModules({ m: { ports: { ...ports, q: { ...ports.q, ...shape } }, cells } });
    expect(registersOf(await named({ offset: 4 }))).toEqual(['q_6_4', 'q_7']);
    const reversed = await named({ offset: 1, upto: 1 });
    expect(registersOf(reversed)).toEqual(['q_2_4', 'q_1']);
    const simulator = interpret(reversed);
    simulator.set({ d: 0b1011 });
    simulator.tick();
    expect(simulator.bits('q')).toBe('1011');
  });

  test('modules with parameters get readable, distinct names', async () => {
    const variant = (DEPTH: number | string, MODE = 'fast') => ({
      ...inverter,
      parameter_default_values: { DEPTH, MODE, W: 1 },
    });
    const modules = {
      "$paramod\\fifo\\DEPTH=s32'10000": variant('10000'),
      '$paramod$0f3a\\fifo': variant(-1),
      '$paramod$77aa\\fifo': variant(-1),
      '$paramod$1234\\alone': variant(4),
      fifo_DEPTH_16: inverter,
    };
    const cells = Object.keys(modules).map((type, index) => cell(type, { a: [2], y: [3 + index] }));
    const top = { ports: { a: input(2), y: output(...range(3, 5)) }, cells: { ...cells } };
    const { instances } = await readModules({ ...modules, top });
    expect(instances.map(({ module }) => module.name)).toEqual([
      'fifo_DEPTH_16_2',
      'fifo_DEPTH_n1',
      'fifo_DEPTH_n1_2',
      'alone',
      'fifo_DEPTH_16',
    ]);
  });
});

describe('hierarchy', () => {
  const box = { attributes: { blackbox: 1 }, ports: { I: input(2), O: output(3) } };

  test('unused modules and black boxes are not emitted, and instances of black boxes keep their parameters', async () => {
    const parameters = {
      INIT: '1010',
      TEXT: '01 ',
      EMPTY: ' ',
      N: '1'.repeat(32),
      OLD: 7,
      R: '2.500000',
      MASK: '10'.repeat(16),
    };
    const top = {
      attributes: { top: 1 },
      ports: inverter.ports,
      cells: { u: cell('LUT', { I: [2], O: [3] }, parameters) },
    };
    const unused = { cells: { $1: cell('$fsm', {}) } };
    const { text } = emit(await readModules({ LUT: box, OTHER: box, unused, top }), 'verilog');
    expect(text.match(/^module \w+/gm)).toEqual(['module top']);
    expect(text.replace(/\s+/g, ' ')).toContain(
      `LUT #( .INIT(4'd10), .TEXT("01"), .EMPTY(""), .N(-1), .OLD(7), .R(2.5), .MASK(32'haaaaaaaa) ) u ( .I(a), .O(y) );`,
    );
  });

  test('an undefined module is a black box whose directions follow from its nets', async () => {
    const cells = {
      u: cell('PLL', { REF: [2], OUT: [4] }),
      v: cell('BUF', { I: [4], O: [3] }),
      w: cell('PLL', { OFF: ['0'] }),
    };
    const warnings: Diagnostic[] = [];
    const { instances } = await readModules(
      { m: { ports: inverter.ports, cells } },
      { onDiagnostic: (each) => warnings.push(each) },
    );
    expect(
      instances.map(({ module }) => module.ports.map(({ name, direction }) => `${direction} ${name}`).join()),
    ).toEqual(['input REF,inout OUT,input OFF', 'inout I,output O', 'input REF,inout OUT,input OFF']);
    expect(warnings.map(({ code, message }) => `${code} ${message.split(' ')[0]}`)).toEqual([
      'unknown-module `PLL`',
      'unknown-module `BUF`',
    ]);
  });

  test('the top is the one named, marked, or not instantiated', async () => {
    const parent = { ports: inverter.ports, cells: { u: cell('child', { $1: [2], $2: [3] }) } };
    expect(outputOf(await readModules({ child: inverter, parent, box }), 'y', { a: 0 })).toBe('1');
    expect((await readModules({ child: inverter, parent }, { top: 'child' })).name).toBe('child');
    expect((await failureOf(readModules({ a: inverter, b: inverter }))).help).toBe(
      'name one with `--top`; the choices are `a`, `b`',
    );
    expect((await failureOf(readModules({ child: inverter }, { top: 'chlid' }))).help).toBe('did you mean `child`?');
  });
});

describe('drivers', () => {
  test('undriven bits are an undriven wire, which only warns', async () => {
    const netnames = { loose: { bits: [4, 5] } };
    const cells = { $1: cell('$reduce_and', { A: [2, 4, 5], Y: [3] }) };
    const netlist = await readModules({ m: { ports: inverter.ports, netnames, cells } });
    expect([outputOf(netlist, 'y', { a: 0 }), outputOf(netlist, 'y', { a: 1 })]).toEqual(['0', 'x']);
    const [warning, ...others] = emit(netlist, 'verilog').diagnostics;
    expect([warning.level, warning.code, others]).toEqual(['warning', 'undriven', []]);
    expect(warning.message).toContain('`loose`');
  });

  test('two drivers are an error that cites both', async () => {
    const gate = (type: string, line: number) => cell(type, { A: [2], Y: [3] }, {}, { src: `m.v:${line}` });
    const error = await failureOf(
      readModules({ m: { ports: inverter.ports, cells: { $1: gate('$not', 3), $2: gate('$neg', 8) } } }),
    );
    expect(error.message).toBe('`y` is driven by both a `$not` cell and a `$neg` cell');
    expect(error.spans.map(({ file, line }) => `${file}:${line}`)).toEqual(['m.v:3', 'm.v:8']);
  });

  test('two registers on one net are an error once anything reads it', async () => {
    const register = cell('$dff', { CLK: [2], D: [4], Q: [4] });
    const reading = (bit: number) =>
      readModules({
        m: { ports: inverter.ports, cells: { $1: register, $2: register, $3: cell('$not', { A: [bit], Y: [3] }) } },
      });
    expect(outputOf(await reading(2), 'y')).toBe('1');
    expect((await failureOf(reading(4))).code).toBe('multiple-drivers');
  });

  test('a chain of 100,000 cells, listed last first, nests without a wire', async () => {
    const length = 100_000;
    const cells = range(0, length).map((index) =>
      cell('$_XOR_', { A: [length + 2 - index], B: [2], Y: [length + 3 - index] }),
    );
    const ports = { a: input(2), b: input(3), y: output(length + 3) };
    const netlist = await readModules({ m: { ports, cells: { ...cells } } });
    expect([netlist.statements.length, netlist.signals.length]).toEqual([1, length + 3]);
    expect(outputOf(netlist, 'y', { a: 1, b: 1 })).toBe('1');
  });

  test('comparisons with a constant `x`, and negative powers, follow the standard', async () => {
    const cells = {
      $1: cell('$eqx', { A: [2, 3], B: ['1', 'x'], Y: [4] }),
      $2: cell('$eqx', { A: [2, 'x'], B: ['1', 'x'], Y: [5] }),
      $3: cell('$pow', { A: [2, 3], B: ['1', '1'], Y: [6, 7] }, { B_SIGNED: 1 }),
    };
    const netlist = await readModules({ m: { ports: { a: input(2, 3), y: output(4, 5, 6, 7) }, cells } });
    expect([0, 1, 2, 3].map((a) => outputOf(netlist, 'y', { a }))).toEqual(['xx00', '0110', '0000', '0010']);
  });
});

describe('refusals', () => {
  const withCell = (only: object, more = {}) => ({ m: { ports: inverter.ports, cells: { $1: only }, ...more } });
  const hugeMemory = { WIDTH: 8, SIZE: 2 ** 30, OFFSET: 0, MEMID: '\\ram', RD_PORTS: 0, WR_PORTS: 0 };

  test.each([
    [withCell(cell('$fsm', {})), 'no hardware for a `$fsm` cell; run `fsm_map` in Yosys'],
    [withCell(cell('$not', { A: [2] })), 'a `$not` cell in `m` has no port `Y`'],
    [withCell(cell('$not', { A: [2], Y: [3] }, { A_WIDTH: 2 })), 'has 1 bit on port `A`, not 2'],
    [withCell(cell('$mux', { A: [2], B: [2, 2], S: [2], Y: [3] })), 'has 2 bits on port `B`, not 1'],
    [
      withCell(cell('$adff', { CLK: [2], ARST: [2], D: [2], Q: [3] }, { ARST_VALUE: 'one' })),
      '`ARST_VALUE` that is no number',
    ],
    [withCell(cell('$not', { A: [-1], Y: [3] })), '`cells.$1.connections.A` of the module `m` must be a list of bits'],
    [withCell(cell('$not', { A: [2], Y: ['0'] })), 'drives a net that is also assigned a constant'],
    [withCell(cell('$not', { A: [3], Y: [2] })), '`a` is driven by both the input `a` and a `$not` cell'],
    [withCell({ connections: {} }), 'needs a `type`'],
    [withCell(cell('m', {})), '`m` contains itself'],
    [withCell(cell('$memrd', {}, { MEMID: '\\ram' })), 'run `memory_collect`'],
    [withCell(cell('$mem', { RD_DATA: [], WR_DATA: [] }, hugeMemory)), 'over the limit'],
    [{ ...withCell(cell('c', { a: [2] }, { W: 2 })), c: inverter }, '`W`, which has not been applied; run `hierarchy`'],
    [{ ...withCell(cell('c', { a: [2, 2] })), c: inverter }, 'connects 2 bits to `a`, which has 1'],
    [{ m: { ports: { a: { direction: 'in', bits: [2] } } } }, 'must be "input", "output" or "inout"'],
    [{ m: { ports: { a: { direction: 'inout', bits: [2] }, b: { direction: 'inout', bits: [2] } } } }, 'share a net'],
    [{ m: { ports: [] } }, '`ports` of the module `m` must be an object'],
    [{ m: null }, 'the module `m` must be an object'],
    [{}, 'the input has no module'],
  ])('case %#', async (modules, wanted) => {
    const { message, help } = await failureOf(readModules(modules));
    expect(`${message}; ${help}`).toContain(wanted);
  });

  test('a fault points into the JSON', async () => {
    const text =
      '{ "modules": { "m": { "cells": {\n  "fine": { "type": "$scopeinfo" },\n  "bad": { "type": "$add" } } } } }';
    expect((await failureOf(readText('m.json', text))).spans[0]).toMatchObject({ line: 3, column: 3 });
  });

  test('assertions and prints are dropped with a warning', async () => {
    const warnings: string[] = [];
    const cells = { $1: cell('$assert', {}), $2: cell('$print', {}), $3: cell('$scopeinfo', {}) };
    await readModules({ m: { cells } }, { onDiagnostic: ({ message }) => warnings.push(message) });
    expect(warnings).toEqual(['an assertion is left out of the design', 'a print statement is left out of the design']);
  });
});
