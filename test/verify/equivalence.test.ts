import { expect, test } from 'vitest';
import { checkEquivalence, constant, definePass, mux, optimize, RtlNetlist, uint } from '../../index.js';
import { requireTools } from '../support/tools.js';

function logic(width, body) {
  const m = new RtlNetlist('logic');
  const [a, b] = ['a', 'b'].map((name) => m.input(name, uint(width)));
  const value = body(a, b, m);
  m.output('y', value.type).assign(value);
  return m;
}

function clocked(body) {
  const m = new RtlNetlist('clocked');
  const value = body({ m, clk: m.input('clk'), other: m.input('other'), d: m.input('d', uint(32)) });
  m.output('q', value.type).assign(value);
  return m;
}

function register(m, name, options, value) {
  const r = m.sig(name, value.type, { defVal: 0, ...options });
  r.assign(value);
  return r;
}

const magic = 0x1badc0de;
const verdictOf = async (first, second, options) => (await checkEquivalence(first, second, options)).verdict;

test.each([undefined, 'yosys'])('a sum equals its half-adder form at 32 bits, with Yosys %s', async (yosys) => {
  if (yosys) requireTools('yosys');
  const halves = logic(32, (a, b) => a.xor(b).add(a.and(b).shl(1)));
  expect(
    await verdictOf(
      logic(32, (a, b) => a.add(b)),
      halves,
      { yosys },
    ),
  ).toBe('proved');
});

test.each([undefined, 'yosys'])('a difference on one 32-bit value is found, with Yosys %s', async (yosys) => {
  if (yosys) requireTools('yosys');
  const result = await checkEquivalence(
    logic(32, (a) => a),
    logic(32, (a) => mux(a.eq(magic), 0, a)),
    { yosys },
  );
  expect(result.message).toBe('`y` is 0x1badc0de in the first design and 0x0 in the second, in step 0');
  expect(result.counterexample).toMatch(/^a,b,y\n0x1badc0de,\w+,0x1badc0de\n$/);
});

test('a difference that needs ten cycles of one value is found', async () => {
  const counting = (alarm) =>
    clocked(({ m, clk, d }) => {
      const count = m.sig('count', uint(4), { clk, defVal: 0 });
      count.assign(mux(d.eq(magic), count.add(1), 0));
      return alarm(count);
    });
  const result = await checkEquivalence(
    counting((count) => count.gt(9)),
    counting((count) => count.gt(10)),
  );
  expect(result.message).toBe('`q` is 1 in the first design and 0 in the second, in cycle 10');
});

test('registers under other names, and in other pieces, are matched by their behaviour', async () => {
  const summing = (name) =>
    clocked(({ m, clk, d }) => {
      const total = m.sig(name, uint(32), { clk, defVal: 0 });
      total.assign(total.add(d));
      return total.bit(31);
    });
  expect(await verdictOf(summing('total'), summing('sum'))).toBe('proved');
});

test.each([
  ['clock', ({ other }) => ({ clk: other })],
  ['edge', ({ clk }) => ({ clk, edge: 'falling' })],
  ['reset', ({ clk, other }) => ({ clk, asyncRst: other })],
])('designs that differ only in a %s differ, even where the random search cannot tell', async (kind, clocking) => {
  const storing = (options) => clocked((ports) => register(ports.m, 'r', options(ports), ports.d.eq(magic)));
  const plain = storing(({ clk, other }) => ({ clk, syncRst: kind === 'reset' ? other : undefined }));
  expect(await verdictOf(plain, storing(clocking))).toBe('differ');
  expect(await verdictOf(storing(clocking), storing(clocking))).toBe('proved');
});

test.each([1, 32])('a loop that hides the difference from a solver is never proved, at %i bits', async (width) => {
  const pair = [true, false].map((looped) => {
    const m = new RtlNetlist('loop');
    const a = m.input('a', uint(width)).eq(width > 1 ? magic : 1);
    const y = m.output('y');
    const z = m.output('z');
    y.assign(looped ? a : 0);
    z.assign(looped ? z.and(a).not() : 1);
    return m;
  });
  expect(await verdictOf(pair[0], pair[1])).not.toBe('proved');
  expect(await verdictOf(pair[1], pair[0])).not.toBe('proved');
});

test('an x in the first design allows any value, and one in the second does not', async () => {
  const partlyUnknown = logic(32, (a) => mux(a.eq(magic), constant('x'.repeat(32), uint(32)), a));
  const exact = logic(32, (a) => mux(a.eq(magic), 0, a));
  expect(await verdictOf(partlyUnknown, exact)).toBe('proved');
  expect(await verdictOf(exact, partlyUnknown)).toBe('differ');
});

test('a register that powers up unknown is no match for one that powers up at 0', async () => {
  const storing = (defVal) => clocked(({ m, clk, d }) => register(m, 'r', { clk, defVal }, d));
  expect(await verdictOf(storing(undefined), storing(0))).toBe('proved');
  expect(await verdictOf(storing(0), storing(undefined))).toBe('differ');
});

test.each([undefined, 'yosys'])('the time limit stops a hard proof, with Yosys %s', async (yosys) => {
  if (yosys) requireTools('yosys');
  const pair = [logic(32, (a, b) => a.mul(b.add(1))), logic(32, (a, b) => a.mul(b).add(a))];
  expect(await checkEquivalence(...pair, { timeLimit: 2, yosys })).toEqual({
    verdict: 'not decided',
    message: expect.stringMatching(/^the time limit of 2 s ran out; no difference showed in \d+ random steps/),
  });
});

test('designs with different ports are refused', async () => {
  await expect(
    checkEquivalence(
      logic(8, (a) => a),
      logic(9, (a) => a),
    ),
  ).rejects.toThrow('the second design has no input `a` of 8 bits');
});

test('a pass that swaps a difference for a sum is caught', async () => {
  const wrong = definePass({
    name: 'wrong',
    description: 'turns subtractions into additions',
    run(netlist) {
      const differences = netlist.signals.filter(
        ({ operator, endpoints }) => operator?.op === 'sub' && endpoints.length > 0,
      );
      for (const signal of differences)
        netlist.replaceUses(signal, signal.operator.operands[0].add(signal.operator.operands[1]));
      return differences.length > 0;
    },
  });
  const design = logic(8, (a, b) => a.sub(b));
  expect(await verdictOf(design, optimize(design, { passes: [wrong] }))).toBe('differ');
  expect(await verdictOf(design, optimize(design))).toBe('proved');
});
