import { readFileSync } from 'node:fs';
import { defineBackend, forEachStatement, RtlNetlist } from 'rtlc';
import { checkConformance } from 'rtlc/testing';
import { describe, expect, it } from 'vitest';
import { backendNamed } from '../../backends/emit.js';
import { featureNames, featuresUsed } from '../../backends/features.js';
import { operatorRules } from '../../ir/core/operators.js';
import { kitDesigns } from '../../verify/conformance/conformance.js';
import { vectorsOf } from '../../verify/conformance/vectors.js';
import { kitRunner } from '../support/conformance.js';
import { ghdl, icarus } from '../support/differential.js';
import { requireTools } from '../support/tools.js';

const all = kitDesigns.map(({ name }) => name);
const verilog = backendNamed('verilog');

/** The `kind` of each member of a union type, read from its source so that a new member cannot be missed. */
function kindsOf(file, union) {
  const source = readFileSync(new URL(`../../ir/core/${file}`, import.meta.url), 'utf8');
  const members = source.match(new RegExp(`export type ${union} =([^;]+);`))[1].match(/\w+/g);
  return members.map((name) => source.match(new RegExp(`interface ${name} \\{\\s+readonly kind: '(\\w+)'`))[1]);
}

describe('the designs', () => {
  it('bring every operator, statement, cell and feature to the back end', async () => {
    const seen = new Set();
    const recorder = defineBackend({
      name: 'recorder',
      extensions: [],
      emit({ modules }, context) {
        for (const feature of featuresUsed(context, featureNames).keys()) seen.add(feature);
        for (const { signals, statements, cells } of modules) {
          for (const { operator } of signals) seen.add(operator?.op);
          for (const statement of statements) forEachStatement(statement, ({ kind }) => seen.add(kind));
          for (const { kind } of cells) seen.add(kind);
        }
        return '';
      },
    });
    for (const optimize of [true, false]) await checkConformance(recorder, () => [], { optimize });
    const kinds = [...kindsOf('statements.ts', 'Statement'), ...kindsOf('cells.ts', 'Cell')];
    expect(kinds).toEqual(expect.arrayContaining(['switch', 'tristate']));
    const missing = [...Object.keys(operatorRules), ...kinds, ...featureNames].filter((each) => !seen.has(each));
    // The passes turn a fallback into assignments, so no back end meets one.
    expect(missing).toEqual(['fallback']);
    const branches = new RtlNetlist('branches');
    kitDesigns.find(({ name }) => name === 'branches').build(branches);
    expect(branches.cells.map(({ kind }) => kind)).toContain('fallback');
  });

  it.each(kitDesigns)('$name expects several known values of every output', (design) => {
    const netlist = new RtlNetlist('top');
    const vectors = vectorsOf(design, netlist, design.build(netlist) ?? []);
    const unvaried = netlist.ports.filter(({ name, direction }) => {
      const values = vectors.map(({ expected }) => expected[name]).filter((digits) => digits && !digits.includes('x'));
      return direction !== 'input' && new Set(values).size < 2;
    });
    // One bit divided by another leaves nothing over.
    expect(unvaried.map(({ name }) => name)).toEqual(design.name === 'division' ? ['o_rem_u1'] : []);
  });
});

it.each([
  ['verilog', {}, icarus, '2005'],
  ['systemverilog', {}, icarus, '2012'],
  ['vhdl', {}, ghdl, '08'],
  ['vhdl', { vhdl93: true }, ghdl, '93'],
])('the back end %s passes with %o', async (backend, options, tool, standard) => {
  requireTools(...tool().tools);
  const report = await checkConformance(backend, kitRunner(tool, standard), options);
  expect(report).toEqual({ failures: [], passed: all, skipped: [] });
});

describe('a wrong back end', () => {
  const altered = (from, to) =>
    defineBackend({ ...verilog, emit: (design, context) => verilog.emit(design, context).replaceAll(from, to) });

  it.each([
    ['operators_s8', '>>>', '>>'],
    ['falling_edge', 'negedge', 'posedge'],
    ['async_resets', / or (pos|neg)edge \w+/g, ''],
    ['registers', ' <= ', ' = '],
    ['power_up', /(reg .*) = [\w']+/g, '$1'],
    ['tristate', /'b?z+/g, "'b0"],
    ['pulls', /tri1|pullup/g, 'tri0'],
  ])('fails %s with %s as "%s"', async (design, from, to) => {
    requireTools('iverilog');
    const { passed, failures } = await checkConformance(altered(from, to), kitRunner(icarus), { only: [design] });
    expect(passed).toEqual([]);
    expect(failures[0].message).toMatch(RegExp(`^${design}: step \\d+, port \`\\w+\`: expected [01x]+, got [01xz]+ `));
  });

  it('fails on an operator that only the unoptimised design has', async () => {
    requireTools('iverilog');
    const { failures } = await checkConformance(altered('&i_a', '|i_a'), kitRunner(icarus), { only: ['operators_u8'] });
    expect(failures[0].message).toMatch(/^operators_u8 \(not optimised\): step 1, port `o_all`: expected 0, got 1 /);
  });

  it('fails when it or its runner throws, or gives too little', async () => {
    const messageOf = async (backend, run) =>
      (await checkConformance(backend, run, { only: ['names'] })).failures[0].message;
    const thrower = () => {
      throw new Error('no such tool');
    };
    expect(await messageOf({ ...verilog, emit: thrower }, () => [])).toContain('no such tool');
    expect(await messageOf(verilog, thrower)).toBe('names: no such tool');
    expect(await messageOf(verilog, () => [])).toBe('names: the runner gave 0 samples for 96 steps');
    expect(await messageOf(verilog, () => undefined)).toContain('must return a list');
    expect(await messageOf(verilog, ({ steps }) => steps)).toMatch(
      /step 0, port `o_result`: expected [01]{8}, got nothing/,
    );
  });
});

it('skips the designs that need what the back end does not support', async () => {
  const backend = { ...verilog, unsupported: ['latches', 'instances'] };
  const only = ['latches', 'instances', 'names'];
  const skippedWith = async (options) => (await checkConformance(backend, () => [], { only, ...options })).skipped;
  const latches = { design: 'latches', needs: ['latches'] };
  expect(await skippedWith({})).toEqual([latches, { design: 'instances', needs: ['instances'] }]);
  expect(await skippedWith({ flatten: true })).toEqual([latches]);
});

it('refuses a design that it does not have', async () => {
  await expect(checkConformance('verilog', () => [], { only: ['latchs'] })).rejects.toThrow(/`latchs`[\s\S]*latches/);
});
