import { concat, constant, RtlNetlist, uint } from 'rtlc';
import { describe, expect, test } from 'vitest';
import counter from '../../examples/counter.js';
import { assignment } from '../../ir/core/statements.js';
import { copyDesign } from '../../ir/design/copy.js';
import { designOf } from '../../ir/design/design.js';
import { refusalOf } from '../support/errors.js';
import { interpret } from '../support/interpreter.js';

function adder() {
  const m = new RtlNetlist('top');
  const [a, b, c] = ['a', 'b', 'c'].map((name) => m.input(name, uint(8)));
  const y = m.output('y', uint(8));
  y.assign(a.add(b).not());
  return { m, a, b, c, y };
}

function result(m, values = { a: 1, b: 2, c: 4 }) {
  m.validate();
  const sim = interpret(m);
  sim.set(values);
  return sim.get('y');
}

const kinds = (nodes) => nodes.map(({ kind }) => kind);

describe('links', () => {
  test('lead to operators, cells and top-level statements, each once', () => {
    const m = counter();
    const [count, en, clk] = ['count', 'en', 'clk'].map((name) => m.findSignal(name));
    expect([count.drivers, count.next.drivers, en.endpoints, clk.endpoints, count.endpoints].map(kinds)).toEqual([
      ['flipflop'],
      ['if'],
      ['if'],
      ['flipflop'],
      ['operator', 'assign'],
    ]);
    expect(count.xor(count).drivers).toEqual([count.xor(count).operator]);
    expect(count.endpoints).toHaveLength(3);
  });

  test('follow statements as they are added, replaced in place and removed', () => {
    const { m, a, b, c, y } = adder();
    const [first] = m.statements;
    const last = assignment(y, constant(1));
    m.addStatement(last);
    m.replaceStatement(first, [assignment(y, b), assignment(y, c)]);
    expect([a.add(b).not().endpoints.length, y.drivers.length, result(m)]).toEqual([0, 3, 5n]);
    m.removeStatement(last);
    expect([y.drivers.length, result(m)]).toEqual([2, 4n]);
    expect(refusalOf(() => m.removeStatement(last))).toContain('not at the top level');
    expect(refusalOf(() => m.addStatement(m.statements[0]))).toContain('already');
  });

  test('are left as they were by an edit that is refused', () => {
    const { m, c, y } = adder();
    const stranger = assignment(adder().y, c);
    expect(() => m.addStatement(stranger)).toThrow('belongs to the netlist');
    expect(() => m.replaceStatement(m.statements[0], [assignment(y, c), stranger])).toThrow('belongs to the netlist');
    expect(result(m)).toBe(252n);
  });
});

describe('replaceUses', () => {
  test('rebuilds what is downstream, sharing and folding as it goes', () => {
    const { m, a, b, c } = adder();
    const existing = c.add(b);
    m.replaceUses(a, c);
    expect([result(m), a.endpoints.length]).toEqual([249n, 0]);
    expect(m.statements[0].value.operator.operands[0]).toBe(existing);
    m.replaceUses(existing, constant(15, uint(8)));
    expect(m.statements[0].value.constant.value).toBe(240n);
  });

  test('takes a replacement that is computed from the old signal', () => {
    const { m, a } = adder();
    m.replaceUses(a, a.shl(4));
    expect(result(m)).toBe(255n - 18n);
  });

  test('leaves an expression that the caller still holds usable', () => {
    const { m, a, b, c, y } = adder();
    const held = a.add(b);
    m.replaceUses(a, c);
    y.assign(held.add(1));
    expect(result(m)).toBe(7n);
  });

  test('reaches clocks, resets, nopVals, memory ports, buses, assertions and instances', () => {
    const m = new RtlNetlist('top');
    const old = m.input('old');
    const fresh = m.input('fresh');
    m.sig('r', uint(1), { clk: old, asyncRst: old, defVal: 0, nopVal: old });
    const words = m.memory('words', uint(1), 2);
    words.write(old, old, { clk: old, enable: old });
    words.read(old, { clk: old, enable: old });
    m.inout('pad').drive(old, old);
    m.assert(old, 'set', { clk: old });
    m.instance('unit', counter(), { clk: old, rst: old, en: old });
    const before = kinds(m.cells);
    m.replaceUses(old, fresh);
    m.validate();
    expect([old.endpoints, kinds(fresh.endpoints), kinds(m.cells)]).toEqual([[], before, before]);
  });

  test('keeps the order of write ports', () => {
    const { m, a, b, c } = adder();
    const words = m.memory('words', uint(8), 1);
    for (const data of [a, b]) words.write(0, data, { clk: c.bit(0) });
    m.replaceUses(a, c);
    expect(words.writePorts.map(({ data }) => data.name)).toEqual(['c', 'b']);
    expect(copyDesign(m).memories[0].writePorts.map(({ data }) => data.name)).toEqual(['c', 'b']);
  });

  test('refuses another type', () => {
    const { m, a, b } = adder();
    expect(refusalOf(() => m.replaceUses(a, b.bit(0)))).toBe('`a` is uint(8), but its replacement is uint(1)');
  });
});

describe('removeSignal', () => {
  test('takes a port out of the ports and frees its name', () => {
    const { m, c, y } = adder();
    m.removeSignal(c);
    m.sig('c');
    expect(m.ports.map(({ name }) => name)).toEqual(['a', 'b', 'y']);
    expect(refusalOf(() => y.assign(c))).toBe('`c` was removed from `top`');
    m.validate();
  });

  test('takes the flip-flop, `next` and nopVal of a register with it', () => {
    const m = new RtlNetlist('top');
    const clk = m.input('clk');
    m.removeSignal(m.sig('r', uint(1), { clk, nopVal: clk }));
    expect([m.signals.length, m.cells, clk.endpoints]).toEqual([1, [], []]);
  });

  test('refuses what is in use', () => {
    const { m, a, b, y } = adder();
    for (const signal of [a, y, a.add(b)]) expect(refusalOf(() => m.removeSignal(signal))).toContain('still in use');
  });
});

describe('validate finds', () => {
  const choice = (extra) => ({ kind: 'if', branches: [], otherwise: [], ...extra });
  const process = (body) => ({ kind: 'process', name: 'p', sensitivity: [], body });
  test.each([
    ['the endpoints of `a` are out of date', ({ a }) => Object.assign(a, { readers: undefined })],
    ['the drivers of `c` are out of date', ({ c, y }) => Object.assign(c, { writers: y.writers })],
    ['a value of the wrong type', ({ m, y, a }) => m.addStatement(assignment(y, a.asSigned()))],
    ['a value of the wrong type', ({ m, y, a }) => m.addStatement(assignment(y, a.bit(0), undefined, 8))],
    ['which is no wire', ({ m, a }) => m.addStatement(assignment(m.sig('r', uint(8), { clk: a.bit(0) }), a))],
    ['conditions of uint(1)', ({ m, a }) => m.addStatement(choice({ branches: [{ condition: a, body: [] }] }))],
    ['inside another statement', ({ m }) => m.addStatement(process([process([])]))],
    ['a `sub` has operands of the wrong types', ({ m, a }) => m.resultOf({ ...a.sub(1).operator, type: uint(3) })],
    ['`assertion` has connections', ({ m, a }) => m.addCell({ kind: 'assertion', condition: a, message: '' })],
    ['`r` has no flip-flop', ({ m }) => m.addRegister(uint(1), { name: 'r' })],
  ])('%s', (message, damage) => {
    const design = adder();
    design.m.validate();
    damage(design);
    expect(refusalOf(() => design.m.validate())).toContain(message);
  });
});

describe('a design', () => {
  function system() {
    const unit = counter();
    const m = new RtlNetlist('system', { doc: 'Two counters.' });
    const clk = m.input('clk');
    const low = m.sig('low', uint(8));
    const high = m.sig('high', uint(8), { attributes: { keep: true } });
    m.instance('first', unit, { clk, rst: 0, en: 1, q: low });
    m.instance('second', unit, { clk, rst: 0, en: low.bit(0), q: high });
    m.instance('box', new RtlNetlist('box', { blackBox: true }), {});
    const word = m.memory('rom', uint(8), 4, { init: [9, 8, 7, 6] }).read(high);
    m.output('y', uint(16), { nopVal: concat(word, low) });
    return m;
  }

  test('lists each module once, children first, without black boxes', () => {
    expect(designOf(system()).modules.map(({ name }) => name)).toEqual(['counter', 'system']);
  });

  test('is copied whole, with its sharing, and apart from the original', () => {
    const original = system();
    const copy = copyDesign(original);
    for (const module of designOf(copy).modules) module.validate();
    const [first, second, box] = copy.instances.map(({ module }) => module);
    expect([first === second, first === original.instances[0].module, box === original.instances[2].module]).toEqual([
      true,
      false,
      true,
    ]);
    expect([copy.doc, copy.findSignal('high').attributes.get('keep')]).toEqual(['Two counters.', true]);
    expect(copy.findSignal('low').location).toBe(original.findSignal('low').location);
    const afterFive = (m) => {
      const sim = interpret(m);
      sim.tick(5);
      return sim.get('y');
    };
    expect(afterFive(copy)).toBe(0x0705n);
    first.removeStatement(first.statements[0]);
    expect([afterFive(copy), afterFive(original)]).toEqual([0x0900n, 0x0705n]);
  });

  test('is a graph from drivers to signals to endpoints', () => {
    const m = system();
    const graph = m.toGraph();
    const reached = [`signal:${m.findSignal('high').id}`];
    for (const id of reached) reached.push(...graph.successors(id).filter((next) => !reached.includes(next)));
    const label = (id) => graph.node(id).kind ?? graph.node(id).name;
    expect(reached.map(label)).toEqual(['high', 'read', '', 'operator', '', 'fallback', 'y']);
    expect(graph.predecessors(reached[1]).map(label)).toEqual(['high', 'rom']);
    expect(graph.node(graph.predecessors(reached[0])[0])).toBe(m.instances[1]);
  });
});

describe('size', () => {
  test('a chain of 100,000 operators is built, edited, copied and simulated', () => {
    const { m, a, c, y } = adder();
    let value = a;
    for (let at = 0; at < 100_000; at++) value = value.add(1);
    y.assign(value);
    m.replaceUses(a, c);
    expect(result(copyDesign(m))).toBe(100_004n % 256n);
  });

  test('a subexpression shared at each of 60 levels stays 60 operators', () => {
    const m = new RtlNetlist('top');
    const a = m.input('a', uint(64));
    const c = m.input('c', uint(64));
    let value = a;
    for (let level = 0; level < 60; level++) value = value.add(value);
    m.output('y', uint(64)).assign(value);
    m.replaceUses(a, c);
    expect([m.signals.length, result(copyDesign(m), { c: 3 })]).toEqual([63, 3n << 60n]);
  });

  test('a vector that grows a bit at a time is sliced without recursion', () => {
    const m = new RtlNetlist('top');
    const a = m.input('a', uint(2));
    let vector = a.bit(0);
    for (let at = 1; at < 100_000; at++) vector = concat(a.bit(1), vector);
    expect(vector.slice(1, 0)).toBe(a);
  });

  test('a clock with 100,000 endpoints loses them one by one', () => {
    const m = new RtlNetlist('top');
    const clk = m.input('clk');
    const registers = Array.from({ length: 100_000 }, (_, at) => m.sig(`r${at}`, uint(1), { clk }));
    for (const register of registers.slice(1)) m.removeSignal(register);
    expect(clk.endpoints).toHaveLength(1);
    m.validate();
  });
});
