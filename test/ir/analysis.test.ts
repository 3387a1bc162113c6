import fc from 'fast-check';
import { RtlNetlist, uint } from 'rtlc';
import { expect, test } from 'vitest';
import { alwaysAssigned, coversEveryValue } from '../../ir/logic/coverage.js';
import { postOrder, stronglyConnected } from '../../ir/support/walk.js';

test('patterns cover a subject exactly when each value matches one', () => {
  const pattern = fc
    .tuple(fc.bigInt(0n, 7n), fc.bigInt(0n, 7n))
    .map(([value, care]) => ({ value: value & care, care }));
  const property = fc.property(fc.array(pattern, { maxLength: 9 }), (patterns) => {
    const matched = (subject) => patterns.some(({ value, care }) => (subject & care) === value);
    expect(coversEveryValue(patterns, 3)).toBe([0n, 1n, 2n, 3n, 4n, 5n, 6n, 7n].every(matched));
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test.each([
  ['slices', 0b1011n, ({ y }) => [y.slice(1, 0), y.bit(3)].map((part) => part.assign(0))],
  ['a dynamic write', undefined, ({ y, s }) => y.bit(s).assign(0)],
  ['an if without else', undefined, ({ m, s, all }) => m.if(s.bit(0), all)],
  ['an if with else', 0b0010n, ({ m, s, y, all }) => m.if(s.bit(0), all).else(() => y.bit(1).assign(0))],
  ['a constant condition', 0b1111n, ({ m, all }) => m.if(0, () => {}).elseIf(1, all)],
  ['a full switch', 0b1111n, ({ m, s, all }) => m.switch(s).case('1?', all).case([0, 1], all)],
  ['a switch with a gap', undefined, ({ m, s, all }) => m.switch(s).case('1?', all).case(0, all)],
])('the bits that are always assigned by %s', (_, bits, build) => {
  const m = new RtlNetlist('top');
  const y = m.output('y', uint(4));
  build({ m, y, s: m.input('s', uint(2)), all: () => y.assign(0) });
  expect(alwaysAssigned(m.statements).get(y)).toBe(bits);
});

test('strongly connected components are the nodes that reach each other, in order', () => {
  const nodes = [0, 1, 2, 3, 4, 5, 6];
  const graph = fc.array(fc.array(fc.nat(6), { maxLength: 2 }), { minLength: 7, maxLength: 7 });
  const property = fc.property(graph, (edges) => {
    const reach = nodes.map((from) => {
      const reached = new Set([from]);
      for (const node of reached) for (const next of edges[node]) reached.add(next);
      return reached;
    });
    const components = stronglyConnected(nodes, (node) => edges[node]);
    const place = (node) => components.findIndex((component) => component.includes(node));
    expect(components.flat().sort()).toEqual(nodes);
    for (const from of nodes) {
      for (const to of reach[from]) expect(Math.sign(place(from) - place(to))).toBe(reach[to].has(from) ? 0 : 1);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('walks go 200,000 deep', () => {
  const ring = (node) => [(node + 1) % 200_000];
  const order = [];
  postOrder([0], ring, (node) => order.push(node));
  expect([order.length, order[0], order.at(-1)]).toEqual([200_000, 199_999, 0]);
  expect(stronglyConnected([0], ring).map(({ length }) => length)).toEqual([200_000]);
});
