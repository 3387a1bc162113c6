/**
 * The kit's designs with registers, latches and memories. Each uses as few features as it can, because a design is
 * skipped if the back end lacks one of them.
 */

import { sint, uint } from '../../ir/core/types.js';
import { enumeration } from '../../ir/language/enumeration.js';
import { inputOf, type KitDesign, show } from './design.js';

const clocks = { i_clk: '0' };
const once = (cycle: number, period: number): boolean => cycle % period === period - 1;
const digit = (high: boolean): string => (high ? '1' : '0');

const registers: KitDesign = {
  name: 'registers',
  clocks,
  reset: { i_rst: '1' },
  fixed: (cycle) => ({ i_rst: digit(once(cycle, 13)) }),
  build(m) {
    const [clk, syncRst, enable] = ['clk', 'rst', 'enable'].map((name) => inputOf(m, name));
    const data = inputOf(m, 'data', uint(6));
    const index = inputOf(m, 'index', uint(3));
    const [count, left, right, bits] = ['count', 'left', 'right', 'bits'].map((name, at) =>
      m.sig(name, uint(6), { clk, syncRst, resetVal: 5 * at + 3 }),
    );
    m.if(enable, () => count.assign(count.add(1)));
    left.assign(right);
    right.assign(left.xor(data));
    m.if(enable, () => bits.part(index, 2).assign(data.slice(1, 0)));
    const low = m.output('o_low', sint(6), { clk, syncRst: enable, resetActive: 'low', resetVal: -2 });
    low.assign(data.asSigned());
    show(m, { count, next: count.next, left, right, bits });
  },
};

const states: KitDesign = {
  name: 'states',
  clocks,
  reset: { i_rst: '1' },
  fixed: () => ({ i_rst: '0' }),
  build(m) {
    const [clk, syncRst, go] = ['clk', 'rst', 'go'].map((name) => inputOf(m, name));
    const state = m.sig('state', enumeration('phase', ['idle', 'busy', 'done']), { clk, syncRst, resetVal: 'idle' });
    m.if(state.is('idle').and(go), () => state.assign('busy'))
      .elseIf(state.is('busy'), () => state.assign('done'))
      .elseIf(go, () => state.assign('idle'));
    show(m, { busy: state.is('busy'), done: state.is('done') });
  },
};

const powerUp: KitDesign = {
  name: 'power_up',
  clocks,
  fixed: (cycle) => ({ i_rst: digit(once(cycle, 9)) }),
  build(m) {
    const clk = inputOf(m, 'clk');
    const syncRst = inputOf(m, 'rst');
    const data = inputOf(m, 'data', uint(8));
    const sum = m.output('o_sum', uint(8), { clk, syncRst, defVal: 0xa6, resetVal: 1 });
    sum.assign(sum.add(data));
    const toggle = m.output('o_toggle', uint(1), { clk, defVal: 1 });
    toggle.assign(toggle.not());
  },
};

const fallingEdge: KitDesign = {
  name: 'falling_edge',
  clocks: { i_clk: '0', i_other: '1' },
  build(m) {
    const clk = inputOf(m, 'clk');
    const other = inputOf(m, 'other');
    const data = inputOf(m, 'data', uint(8));
    const first = m.output('o_first', uint(8), { clk });
    first.assign(data);
    m.output('o_second', uint(8), { clk: other, edge: 'falling' }).assign(first);
  },
};

const asyncResets: KitDesign = {
  name: 'async_resets',
  clocks,
  reset: { i_rst: '1', i_rst_n: '0', i_set: '0' },
  // The set is tested alone, and also starting during the reset and ending after it.
  fixed: (cycle) => ({
    i_rst: digit(cycle % 16 === 4 || cycle % 16 === 5),
    i_set: digit([5, 6, 11].includes(cycle % 16)),
    i_rst_n: digit(!once(cycle, 7)),
  }),
  build(m) {
    const [clk, rst, low, asyncSet, syncRst] = ['clk', 'rst', 'rst_n', 'set', 'clear'].map((name) => inputOf(m, name));
    const data = inputOf(m, 'data', uint(4));
    const all = [
      m.output('o_high', uint(4), { clk, asyncRst: rst, resetVal: 9 }),
      m.output('o_low', uint(4), { clk, asyncRst: low, resetActive: 'low', resetVal: 6 }),
      m.output('o_both', uint(4), { clk, asyncRst: rst, syncRst, resetVal: 3 }),
      m.output('o_set', uint(4), { clk, asyncRst: rst, asyncSet, resetVal: 4 }),
    ];
    for (const register of all) register.assign(register.add(data));
  },
};

const latches: KitDesign = {
  name: 'latches',
  clocks: { i_open: '0', i_open_low: '0' },
  build(m) {
    const open = inputOf(m, 'open');
    const openLow = inputOf(m, 'open_low');
    const data = inputOf(m, 'data', uint(6));
    const whole = m.latch('whole', uint(6));
    const halves = m.latch('halves', uint(6));
    m.if(open, () => whole.assign(data));
    m.if(open, () => halves.slice(5, 3).assign(data.slice(2, 0)));
    m.if(openLow, () => halves.slice(2, 0).assign(data.slice(5, 3)));
    show(m, { whole, halves });
  },
};

/** Data changes while the latch is open, so a register in its place gives other outputs. */
const openLatch: KitDesign = {
  name: 'open_latch',
  fixed: () => ({ i_open: '1' }),
  build(m) {
    const open = inputOf(m, 'open');
    const data = inputOf(m, 'data', uint(6));
    const value = m.latch('value', uint(6));
    m.if(open, () => value.assign(data));
    show(m, { value });
  },
};

const memories: KitDesign = {
  name: 'memories',
  clocks,
  build(m) {
    const [clk, enable, second, reads] = ['clk', 'enable', 'second', 'reads'].map((name) => inputOf(m, name));
    const [at, other, from] = ['at', 'other', 'from'].map((name) => inputOf(m, name, uint(2)));
    const data = inputOf(m, 'data', uint(8));
    const mask = inputOf(m, 'mask', uint(2));
    const memory = m.memory('store', uint(8), 3);
    memory.write(at, data, { clk, enable });
    memory.write(other, data.not(), { clk, enable: second, mask });
    show(m, { now: memory.read(from), old: memory.read(at, { clk, enable: reads }) });
    show(m, { new: memory.read(at, { clk, collision: 'new' }) });
  },
};

const memoryContents: KitDesign = {
  name: 'memory_contents',
  clocks,
  build(m) {
    const clk = inputOf(m, 'clk');
    const enable = inputOf(m, 'enable');
    const at = inputOf(m, 'at', uint(4));
    const table = m.memory('table', sint(7), 6, { init: [3, -1, 40, undefined, -64, 17] });
    const mostlyOne = Array.from({ length: 16 }, (_, address) => (address % 5 === 0 ? address : 0x5a));
    const filled = m.memory('filled', uint(8), 16, { init: mostlyOne });
    filled.write(at, filled.read(at).add(1), { clk, enable });
    show(m, { table: table.read(at.slice(2, 0)), filled: filled.read(at) });
  },
};

export const stateDesigns: readonly KitDesign[] = [
  registers,
  states,
  powerUp,
  fallingEdge,
  asyncResets,
  latches,
  openLatch,
  memories,
  memoryContents,
];
