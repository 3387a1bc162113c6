import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, expect, test } from 'vitest';
import { emit, RtlNetlist, uint } from '../../index.js';
import { addInstance } from '../../ir/builder/instances.js';
import * as lib from '../../lib/index.js';
import { casesOf } from '../support/designs.js';
import { expectAgreement } from '../support/differential.js';
import { diagnosticOf } from '../support/errors.js';
import { requireTools, runTool } from '../support/tools.js';
import { upTo } from './models.js';
import { parts } from './parts.js';

const folder = mkdtempSync(join(tmpdir(), 'rtlc-lib-'));
afterAll(() => rmSync(folder, { recursive: true }));

const exported = Object.entries(lib).flatMap(([name, value]) => (typeof value === 'function' ? [name] : []));

test('every part is in the list and in the reference', () => {
  expect(new Set(parts.map(({ part }) => part))).toEqual(new Set(exported));
  const page = readFileSync(new URL('../../docs/library.md', import.meta.url), 'utf8');
  expect(exported.filter((name) => !page.includes(`\`${name}\``))).toEqual([]);
});

test('every part and port has doc text', () => {
  // A struct or an array has its text on its first signal.
  const bare = ({ name, doc }) => !doc && !/data_|puts_/.test(name);
  expect(parts.flatMap(({ netlist }) => [netlist, ...netlist.ports].filter(bare).map(({ name }) => name))).toEqual([]);
});

test.each(['verilog', 'vhdl'])('every part is written as %s with no warning and no respelled name', (language) => {
  const findings = parts.flatMap(({ netlist }) => emit(netlist, language, { lints: { warnings: 'deny' } }).diagnostics);
  expect(findings.map(({ message }) => message)).toEqual([]);
});

test('every part agrees in both languages, optimised or not', () =>
  expectAgreement(parts.flatMap(({ netlist }) => casesOf(netlist, [], {}, 30))));

/** One module that holds them all and has all their ports, so that a tool runs once. */
function writeTogether(name, netlists) {
  const m = new RtlNetlist(name);
  for (const [index, netlist] of netlists.entries()) {
    const prefix = `${netlist.name}_${index}`;
    const ports = netlist.ports.map((port) => [port.name, m[port.direction](`${prefix}_${port.name}`, port.type)]);
    addInstance(m, prefix, netlist, Object.fromEntries(ports), {}, undefined);
  }
  writeFileSync(join(folder, `${name}.v`), emit(m, 'verilog').text);
  return `${name}.v`;
}

test.each([false, true])('Verilator finds no fault in the parts (latches: %s)', async (latches) => {
  requireTools('verilator');
  const file = writeTogether(
    `all_${latches}`,
    parts.filter((part) => part.latches === latches).map(({ netlist }) => netlist),
  );
  const waived = ['DECLFILENAME', 'UNUSEDSIGNAL', ...(latches ? ['LATCH', 'COMBDLY', 'UNOPTFLAT'] : [])];
  await runTool('verilator', ['--lint-only', '-Wall', ...waived.map((name) => `-Wno-${name}`), file], folder);
});

test('the ROM, the RAMs and the FIFOs each take one iCE40 block RAM', async () => {
  requireTools('yosys');
  const netlists = [256, 200].flatMap((depth) => [
    lib.rom({ width: 16, init: upTo(depth).map((at) => (at * 40503) % 65536) }),
    lib.singlePortRam({ width: 16, depth }),
    lib.dualPortRam({ width: 12, depth }),
    lib.fifo({ shape: uint(16), depth }),
    lib.dualClockFifo({ shape: uint(16), depth }),
  ]);
  const script = 'synth_ice40 -top storage -run :map_ffram; tee -o cells.txt stat';
  await runTool('yosys', ['-q', '-p', script, writeTogether('storage', netlists)], folder);
  const cells = readFileSync(join(folder, 'cells.txt'), 'utf8');
  expect(cells).toMatch(new RegExp(`SB_RAM40_4K +${netlists.length}\\n`));
  expect(cells).not.toContain('$mem');
});

test('literal widths and optional ports reach the type checker', async () => {
  const [compiler, project] = ['../../node_modules/typescript/bin/tsc', 'tsconfig.json'].map((path) =>
    fileURLToPath(new URL(path, import.meta.url)),
  );
  expect(await runTool(process.execPath, [compiler, '-p', project])).toBe('');
});

test('the synchroniser is marked for the tools', () =>
  expect(emit(lib.synchronizer({ width: 1, stages: 3 }), 'verilog').text.match(/ASYNC_REG = "TRUE"/g)).toHaveLength(3));

test('tables that differ only in their gaps are different parts', () => {
  const [early, late] = [0, 1].map((address) => Object.assign(new Array(2), { [address]: 5 }));
  expect(lib.rom({ width: 4, init: early })).not.toBe(lib.rom({ width: 4, init: late }));
});

test.each([
  [() => lib.adder({ width: 0 }), 'the `width` of `adder` must be a whole number from 1, not 0'],
  [() => lib.adder({ width: '8' }), "not '8'"],
  [() => lib.adder(), 'but it is missing'],
  [() => lib.adder(8), 'expected an object of options'],
  [() => lib.upCounter({ width: 1.5 }), 'the `width` of `up_counter`'],
  [() => lib.upCounter({ width: 4, max: 16 }), 'must be from 0 to 15, not 16'],
  [() => lib.multiplier({ width: 4, singed: true }), 'there is no option `singed`'],
  [() => lib.multiplier({ width: 4, signed: 'no' }), 'must be true or false'],
  [() => lib.shiftRegister({ width: 4, direction: 'up' }), "must be 'left' or 'right', not 'up'"],
  [() => lib.fifo({ shape: 8, depth: 4 }), 'must be a type, such as `uint(8)`'],
  [() => lib.fifo({ shape: uint(8), depth: 2.5 }), 'the `depth` of `fifo`'],
  [() => lib.synchronizer({ width: 1, stages: 1 }), 'a whole number from 2'],
  [() => lib.lfsr({ width: 65 }), 'must be given for a width above 64'],
  [() => lib.lfsr({ width: 4, taps: [3, 2] }), 'with 4 among them, not [3,2]'],
  [() => lib.lfsr({ width: 4, taps: [4, 3, 3] }), 'distinct numbers'],
  [() => lib.lfsr({ width: 4, seed: 0 }), 'from 1 to 15, not 0'],
  [() => lib.rom({ width: 4, init: [] }), 'at least one word'],
  [() => lib.rom({ width: 4, init: [16] }), '16 does not fit uint(4)'],
  [() => lib.singlePortRam({ width: 4, depth: 1, init: [1, 2] }), 'has 1 words, but `init` has 2'],
])('a bad parameter is named, at the line that gave it (%#)', (slip, message) => {
  const diagnostic = diagnosticOf(slip);
  expect(diagnostic.message).toContain(message);
  expect(diagnostic.spans[0].file).toMatch(/parts\.test\.ts$/);
});
