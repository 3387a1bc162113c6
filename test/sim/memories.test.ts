import { RtlNetlist, uint } from 'rtlc';
import { expect, test } from 'vitest';
import { interpret } from '../support/interpreter.js';

function ram(init = [0b0001, 0b0011, 0b0111], depth = 3, addressWidth = 2) {
  const m = new RtlNetlist('ram');
  const [clk, we, re] = ['clk', 'we', 're'].map((name) => m.input(name));
  const [wa, ra] = ['wa', 'ra'].map((name) => m.input(name, uint(addressWidth)));
  const memory = m.memory('words', uint(4), depth, { init });
  memory.write(wa, m.input('d', uint(4)), { clk, enable: we });
  memory.read(ra, { name: 'now' });
  for (const collision of ['old', 'new']) memory.read(ra, { clk, enable: re, collision, name: collision });
  return { m, memory, clk, ra, wa };
}

function contents(sim, depth = 3) {
  return Array.from({ length: depth }, (_, ra) => {
    sim.set({ ra });
    return sim.bits('now');
  });
}

const ports = (sim) => ['now', 'old', 'new'].map((name) => sim.bits(name));

test('a synchronous port starts unknown and holds while it is not enabled', () => {
  const sim = interpret(ram().m);
  sim.tick();
  expect(ports(sim)).toEqual(['0001', 'xxxx', 'xxxx']);
  sim.set({ re: 1, ra: 1, clk: 1 });
  sim.set({ re: 0, ra: 2 });
  sim.tick();
  expect(ports(sim)).toEqual(['0111', '0011', '0011']);
});

test('words that were never given are unknown', () => {
  expect(contents(interpret(ram([5]).m))).toEqual(['0101', 'xxxx', 'xxxx']);
});

test('a write out of range is not seen by a port that reads new data there', () => {
  const sim = interpret(ram().m);
  sim.set({ we: 1, re: 1, wa: 3, ra: 3, d: 9, clk: 1 });
  expect(ports(sim)).toEqual(['0000', '0000', '0000']);
});

test('a mask writes its lanes alone, and new data has them', () => {
  const { m, memory, clk, wa } = ram();
  memory.write(wa, 0b1000, { clk, mask: m.input('lanes', uint(2)) });
  const sim = interpret(m);
  sim.set({ lanes: 0b10, wa: 2, ra: 2, re: 1, clk: 1 });
  expect(ports(sim)).toEqual(['1011', '0111', '1011']);
});

test('ports on two clocks work apart, and race when both fire at once', () => {
  const { m, memory, wa } = ram();
  memory.write(wa, 0b1001, { clk: m.input('other'), edge: 'falling' });
  const sim = interpret(m);
  sim.set({ other: 1, re: 1 });
  expect(sim.bits('now')).toBe('0001');
  sim.set({ other: 0, clk: 1 });
  expect(ports(sim)).toEqual(['1001', '0001', 'x001']);
});

test.each([
  [{ we: 'x', wa: 1, clk: 1 }, ['0001', 'x0x1', '0111']],
  [{ we: 1, wa: 1, clk: 'x' }, ['0001', 'x0x1', '0111']],
  [{ we: 1, wa: 'x0', clk: 1 }, ['x001', '0011', 'xxx1']],
  [{ we: 0, wa: 'xx', clk: 1 }, ['0001', '0011', '0111']],
])('a write with %o merges the words that it may reach', (values, expected) => {
  const sim = interpret(ram().m);
  sim.set({ d: 0b1001, ...values });
  expect(contents(sim)).toEqual(expected);
});

test('an unknown read address merges the words, and the 0 past the end', () => {
  const sim = interpret(ram().m);
  const at = (ra) => {
    sim.set({ ra });
    return sim.bits('now');
  };
  expect(['0x', 'x0', 'x1'].map(at)).toEqual(['00x1', '0xx1', '00xx']);
});

test('a port that leaves its range undefined reads x there', () => {
  const { m, memory } = ram();
  m.replaceCell(memory.readPorts[0], { ...memory.readPorts[0], undefinedAs: 'x' });
  expect(contents(interpret(m), 4)[3]).toBe('xxxx');
});

test('the deepest memory costs only what is written, under an address of any width', () => {
  const sim = interpret(ram([], 2 ** 26, 70).m);
  sim.set({ we: 1, wa: 'x', ra: 'x' });
  sim.tick(100);
  for (const [wa, d] of [
    [2 ** 26 - 1, 5],
    [2n ** 64n + 2n ** 26n - 1n, 6],
  ]) {
    sim.set({ wa, d, ra: 2 ** 26 - 1 });
    sim.tick();
    expect(sim.get('now')).toBe(5n);
  }
  sim.set({ wa: 'x', d: 7 });
  sim.tick(100);
  expect(sim.bits('now')).toBe('01x1');
});
