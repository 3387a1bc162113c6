import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import counter from '../../examples/counter.js';
import { emit, mux, type Options, RtlNetlist, type RtlSignal, uint } from '../../index.js';
import { parts } from '../lib/parts.js';
import { design } from '../support/designs.js';
import { requireTools, runTool } from '../support/tools.js';

const folder = mkdtempSync(join(tmpdir(), 'rtlc-dot-'));
afterAll(() => rmSync(folder, { recursive: true }));

/** The texts that Graphviz draws in each node, and its edges by the first text at each end. */
async function drawn(netlist: RtlNetlist, options: Options = {}) {
  requireTools('dot');
  writeFileSync(join(folder, 'one.dot'), emit(netlist, 'dot', options).text);
  const graph = JSON.parse(await runTool('dot', ['-Tjson', 'one.dot'], folder));
  const texts = ({ _ldraw_ = [] }) => _ldraw_.filter(({ op }) => op === 'T').map(({ text }) => text.trim());
  const nodes = graph.objects.map(texts);
  const edges = graph.edges.map((edge) => {
    const row = edge.headport?.match(/^r(\d+)/)?.[1];
    return [
      nodes[edge.tail][0],
      '->',
      nodes[edge.head][0],
      ...(row ? [`(${nodes[edge.head][1 + Number(row)]})`] : texts(edge)),
    ].join(' ');
  });
  return { nodes, edges: edges.sort() };
}

it('draws the counter', async () =>
  expect((await drawn(counter())).edges).toMatchInlineSnapshot(`
  [
    "+ 1 -> logic (count =)",
    "clk -> count : uint(8) (rising edge)",
    "count -> + 1",
    "count : uint(8) -> q : uint(8)",
    "en -> logic (if)",
    "logic -> count : uint(8) (next)",
    "rst -> count : uint(8) (reset to 0)",
  ]
`));

it('tells operands apart, and joins memories, instances and buses', async () => {
  const child = design('child', (c) => ({ y: c.input('a', uint(4)).not() }));
  const top = design('top', (m) => {
    const clk = m.input('clk');
    const s = m.input('s');
    const a = m.input('a', uint(4));
    const b = m.input('b', uint(4));
    const words = m.memory('words', uint(4), 16);
    const inverted = m.sig('inverted', uint(4));
    words.write(a, b.sub(a), { clk });
    m.instance('u', child, { a: mux(s, words.read(b), 7), y: inverted });
    m.inout('pad', uint(4)).drive(inverted, s);
    return undefined;
  });
  expect((await drawn(top)).edges).toMatchInlineSnapshot(`
    [
      "a - b -> words : 16 × uint(4) (data)",
      "a : uint(4) -> a - b (b)",
      "a : uint(4) -> words : 16 × uint(4) (address)",
      "b : uint(4) -> a - b (a)",
      "b : uint(4) -> words : 16 × uint(4) (address)",
      "clk -> words : 16 × uint(4) (rising edge)",
      "drive -> pad : uint(4)",
      "inverted : uint(4) -> drive (value)",
      "mux -> u : child (a)",
      "s -> drive (enable)",
      "s -> mux (if)",
      "u : child -> inverted : uint(4)",
      "words : 16 × uint(4) -> mux (then)",
    ]
  `);
});

it('draws each module of the hierarchy once', async () => {
  const box = new RtlNetlist('pll', { blackBox: true });
  const leaf = design('leaf', (m) => void m.instance('clock', box, {}));
  const top = design('top', (m) => {
    for (let index = 0; index < 6; index++) m.instance(`lane${index}`, leaf, {});
    m.instance('main', box, {});
    return undefined;
  });
  expect((await drawn(top, { hierarchy: true })).edges).toEqual([
    'leaf -> pll clock',
    'top -> leaf lane0 and 5 more',
    'top -> pll main',
  ]);
});

it('shows names as text', async () => {
  const names = ['a"b', '<b>x</b>', '&amp;', '\\N\\G\\', 'a\\nb', ']]>', '} n9 [', 'node', 'é漢'];
  const top = design(names.join(''), (m) => {
    let value: RtlSignal = m.input('in\n\0', uint(1));
    const clk = m.input('x'.repeat(20_000));
    for (const name of names) {
      const register = m.sig(name, uint(1), { clk });
      register.assign(value.xor(m.input(`${name}2`)));
      value = register;
    }
    return { q: value };
  });
  const wanted = [
    ...names.flatMap((name) => [`${name}2`, `${name} : uint(1)`]),
    'in\\u{a}\\u{0}',
    `${'x'.repeat(80)}…`,
  ];
  expect((await drawn(top)).nodes.flat()).toEqual(expect.arrayContaining(wanted));
});

it('writes every part of the library so that Graphviz has no complaint', async () => {
  requireTools('dot');
  const small = parts.filter(({ name }) => name.endsWith('_1'));
  writeFileSync(join(folder, 'all.dot'), small.map(({ netlist }) => emit(netlist, 'dot').text).join(''));
  const output = await runTool('sh', ['-c', 'dot -Tplain all.dot 2>&1'], folder);
  expect(output.match(/^stop$/gm)).toHaveLength(small.length);
  expect(output).not.toMatch(/^(warning|error)/im);
});

it('draws a chain of 100,000 operators', () => {
  const chain = design('chain', (m) => {
    const a = m.input('a', uint(8));
    const b = m.input('b', uint(8));
    let value: RtlSignal = a;
    for (let step = 0; step < 50_000; step++) value = value.add(a).xor(b);
    return { y: value };
  });
  expect(emit(chain, 'dot', { optimize: false }).text.match(/label=<xor>/g)).toHaveLength(50_000);
});
