import { describe, expect, it } from 'vitest';
import { defineModule, emit, enumeration, input, output, RtlNetlist, Simulator, uint } from '../../../index.js';
import { designOf } from '../../../ir/design/design.js';

const resultOf = (module) => Number(new Simulator(module, { engine: 'interpreter' }).get('y'));

/** A module whose output is what `read` makes of its parameter. */
const showing = (read) =>
  defineModule('showing', (m, { given }) => {
    const io = m.io({ y: output(uint(32)) });
    io.y.assign(read(given));
    return io;
  });

class Hidden {
  #value = 1;
  get value() {
    return this.#value;
  }
  set value(value) {
    this.#value = value;
  }
}

class Open {
  value = 1;
}

const getValue = ({ value }) => value;
const setValue = (given, value) => Object.assign(given, { value });
const key = Symbol('key');

function closure() {
  let value = 1;
  return Object.assign(() => value, { set: (next) => (value = next) });
}

function cyclic() {
  const node = { value: 1 };
  return Object.assign(node, { left: node, right: node });
}

const nested = (depth) => (depth === 0 ? { value: 1 } : { inner: nested(depth - 1) });
const innermost = (node) => (node.inner ? innermost(node.inner) : node);

describe('a parameter that changes between calls', () => {
  it.each([
    ['a field', () => new Open(), getValue, setValue],
    ['a private field', () => new Hidden(), getValue, setValue],
    [
      'a nested instance',
      () => ({ list: [new Hidden()] }),
      ({ list }) => list[0].value,
      ({ list }, to) => setValue(list[0], to),
    ],
    ['a Map', () => new Map([['a', 1]]), (map) => map.get('a'), (map, to) => map.set('a', to)],
    ['a Set', () => new Set([1]), (set) => set.size, (set, to) => (to === 2 ? set.add(2) : set.delete(2))],
    ['a Date', () => new Date(1), (date) => date.getTime(), (date, to) => date.setTime(to)],
    ['a typed array', () => Uint8Array.of(1), ([first]) => first, (bytes, to) => bytes.fill(to)],
    [
      'a buffer',
      () => Uint8Array.of(1).buffer,
      (buffer) => new Uint8Array(buffer)[0],
      (buffer, to) => new Uint8Array(buffer).fill(to),
    ],
    ['a closure', closure, (read) => read(), (read, to) => read.set(to)],
    ['a cycle', cyclic, ({ left }) => left.right.value, setValue],
    ['deep data', () => nested(50), (node) => innermost(node).value, (node, to) => setValue(innermost(node), to)],
    ['no prototype', () => setValue(Object.create(null), 1), getValue, setValue],
    [
      'a symbol as a key',
      () => ({ [key]: 1 }),
      (given) => given[key],
      (given, to) => Object.assign(given, { [key]: to }),
    ],
    ['a hidden member', () => Object.defineProperty({}, 'value', { value: 1, writable: true }), getValue, setValue],
    [
      'a member called `leaves`',
      () => ({ leaves: 1 }),
      ({ leaves }) => leaves,
      (given, leaves) => Object.assign(given, { leaves }),
    ],
  ])('is seen in %s, and equal values share a module', (_, make, read, change) => {
    const given = make();
    const part = showing(read);
    const first = part({ given });
    expect(part({ given })).toBe(first);
    change(given, 2);
    const second = part({ given });
    expect([resultOf(first), resultOf(second)]).toEqual([1, 2]);
    change(given, 1);
    expect(part({ given })).toBe(first);
  });

  it.each([
    ['a doc', (m, value) => m.input('a', uint(1), { doc: `${value}` })],
    ['an attribute', (m, value) => m.input('a', uint(1), { attributes: { value } })],
    ['an enum', (m, value) => m.input('a', enumeration('E', ['A', `B${value}`]))],
    ['a memory', (m, value) => m.memory('words', uint(2), 1, { init: [value] })],
    ['a power-up value', (m, value) => m.sig('r', uint(2), { clk: m.input('clk'), defVal: value })],
    [
      'a black box',
      (m, value) => m.instance('u', new RtlNetlist('box', { blackBox: true }), {}, { parameters: { value } }),
    ],
    ['a submodule', (m, value) => m.instance('u', showing(() => value)({}), {})],
  ])('is seen if it reaches only %s', (_, declare) => {
    const given = new Hidden();
    const part = defineModule('part', (m, { value }) => {
      declare(m, value);
      return m.io({ location: input() });
    });
    const first = part(given);
    expect(part(given)).toBe(first);
    given.value = 2;
    expect(part(given)).not.toBe(first);
  });
});

describe('a hierarchy whose parameter is a function', () => {
  /** Each level adds two instances of the next. `pass` makes the parameter for them, and `between` runs between them. */
  function treeOf(pass = (read) => read, between = (_depth) => {}) {
    const count = { runs: 0 };
    const tree = defineModule('tree', (m, { depth, read }) => {
      count.runs++;
      const io = m.io({ y: output(uint(32)) });
      if (depth === 0) io.y.assign(read());
      else {
        const parameters = { depth: depth - 1, read: pass(read) };
        const left = m.instance('left', tree(parameters), {});
        between(depth);
        io.y.assign(left.y.add(m.instance('right', tree(parameters), {}).y));
      }
      return io;
    });
    return { tree, count };
  }

  it.each([
    ['passes it on', undefined],
    ['wraps it', (read) => () => read()],
  ])('is not unfolded if each level %s', (_, pass) => {
    const { tree, count } = treeOf(pass);
    const read = closure();
    const first = tree({ depth: 30, read });
    expect(designOf(first).modules).toHaveLength(31);
    expect(tree({ depth: 30, read })).toBe(first);
    read.set(3);
    const { modules } = designOf(tree({ depth: 30, read }));
    expect(modules).toHaveLength(31);
    expect(resultOf(modules[7])).toBe(3 * 2 ** 7);
    expect(count.runs).toBeLessThan(10_000);
  });

  it('follows a change between two instances, each time that it is built', () => {
    const read = closure();
    let later = 2;
    const { tree } = treeOf(undefined, (depth) => depth === 7 && read.set(later));
    expect(resultOf(tree({ depth: 7, read }))).toBe(64 * 1 + 64 * 2);
    read.set(1);
    later = 5;
    expect(resultOf(tree({ depth: 7, read }))).toBe(64 * 1 + 64 * 5);
  });

  it('gives each leaf its own value from a counter', () => {
    let next = 0;
    const read = () => next++;
    const { tree } = treeOf();
    expect(resultOf(tree({ depth: 7, read }))).toBe((127 * 128) / 2);
  });

  it('prints each level once', () => {
    const { text } = emit(treeOf().tree({ depth: 3, read: closure() }), 'verilog', { optimize: false });
    expect(text.match(/^module /gm)).toHaveLength(4);
  });
});
