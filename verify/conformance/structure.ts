/** The kit's designs with instances, buses and assertions. */

import { sint, uint } from '../../ir/core/types.js';
import { RtlNetlist } from '../../ir/netlist.js';
import { inputOf, type KitDesign, moduleOf, show } from './design.js';

function subtractor(m: RtlNetlist): void {
  const a = inputOf(m, 'a', sint(6));
  const b = inputOf(m, 'b', sint(6));
  show(m, { difference: a.sub(b), less: a.lt(b) });
}

const instances: KitDesign = {
  name: 'instances',
  build(m) {
    const child = moduleOf('kit_subtractor', subtractor);
    const a = inputOf(m, 'a', sint(6));
    const b = inputOf(m, 'b', sint(6));
    const between = m.sig('between', sint(6));
    const flags = m.output('o_flags', uint(2));
    m.instance('first', child, { i_a: a, i_b: b.not(), o_difference: between, o_less: flags.bit(0) });
    m.instance('second', child, { i_a: between, i_b: -7, o_difference: m.output('o_result', sint(6)) });
    m.instance('third', child, { i_a: b, i_b: between, o_less: flags.bit(1) });
  },
};

/** If the clock reached a child late, the child would sample the data of the next cycle. */
const clockedInstances: KitDesign = {
  name: 'clocked_instances',
  clocks: { i_clk: '0' },
  build(m) {
    const stage = moduleOf('kit_stage', (child) => {
      child.output('o_data', uint(5), { clk: inputOf(child, 'clk') }).assign(inputOf(child, 'data', uint(5)));
    });
    const clk = inputOf(m, 'clk');
    const first = m.sig('first', uint(5), { clk });
    first.assign(inputOf(m, 'data', uint(5)));
    m.instance('stage', stage, { i_clk: m.wire('copy', clk), i_data: first, o_data: m.output('o_data', uint(5)) });
  },
};

const blackBoxes: KitDesign = {
  name: 'black_boxes',
  build(m) {
    const definition = moduleOf('kit_outside', subtractor);
    const box = new RtlNetlist(definition.name, { blackBox: true });
    for (const { name, type, direction } of definition.ports) {
      if (direction === 'input') box.input(name, type);
      else box.output(name, type);
    }
    const a = inputOf(m, 'a', sint(6));
    const b = inputOf(m, 'b', sint(6));
    m.instance('outside', box, { i_a: a, i_b: b.add(1), o_difference: m.output('o_result', sint(6)) });
    return [definition];
  },
};

const tristate: KitDesign = {
  name: 'tristate',
  fixed: (cycle): Record<string, string> => (cycle % 3 === 0 ? { i_drive: '0' } : { i_drive: '1', io_pad: 'zzzz' }),
  build(m) {
    const drive = inputOf(m, 'drive');
    const choice = inputOf(m, 'choice');
    const a = inputOf(m, 'a', uint(4));
    const b = inputOf(m, 'b', uint(4));
    const pad = m.inout('io_pad', uint(4));
    pad.drive(a, drive);
    const bus = m.sig('shared', uint(4));
    bus.drive(a, choice);
    bus.slice(3, 1).drive(b.slice(2, 0), choice.not());
    bus.bit(0).drive(b.bit(3), choice.not());
    show(m, { pad: pad.not(), bus: bus.not() });
  },
};

const pulls: KitDesign = {
  name: 'pulls',
  build(m) {
    const drive = inputOf(m, 'drive');
    const data = inputOf(m, 'data', uint(3));
    for (const pull of ['up', 'down'] as const) {
      const bus = m.sig(`pulled_${pull}`, uint(3), { pull });
      bus.drive(data, drive);
      show(m, { [pull]: bus.xor(data.rol(1)) });
    }
  },
};

/** Both hold at all times, so a back end fails only by printing them wrongly. */
const assertions: KitDesign = {
  name: 'assertions',
  clocks: { i_clk: '0' },
  fixed: (cycle) => ({ i_a: `0${(cycle % 8).toString(2).padStart(3, '0')}` }),
  build(m) {
    const clk = inputOf(m, 'clk');
    const a = inputOf(m, 'a', uint(4));
    m.assert(a.lt(8), 'a "quoted" 100% message', { clk });
    m.assert(a.ne(15), 'not all ones');
    show(m, { next: a.add(1) });
  },
};

export const structureDesigns: readonly KitDesign[] = [
  instances,
  clockedInstances,
  blackBoxes,
  tristate,
  pulls,
  assertions,
];
