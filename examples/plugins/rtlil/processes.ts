/** Translates each process to a combinational RTLIL process, plus cells for its flip-flops, latches and write ports. */
import type { Hdl } from 'rtlc';
import { type Action, actionsOf, printActions } from './actions.js';
import { type Cells, memoryParameters } from './cells.js';
import { type Bit, filled, isConstant, netBits, type Signal, spell, stretches } from './signals.js';

/** What a process does to a net that holds its value. */
interface Held {
  readonly data: Signal;
  /** For each bit that the process writes, what it first writes there. */
  readonly written: (Bit | undefined)[];
}

/** The stretches of bits that a process writes. Other processes may own the rest of the net. */
function writtenParts({ written }: Held): [number, number][] {
  return stretches(written, (before, bit) => !before === !bit).filter(([start]) => written[start]);
}

export class Processes {
  readonly #cells: Cells;
  readonly #writePorts = new Map<Hdl.MemoryArray, number>();
  /** By net, the bits that some process drives. */
  readonly driven = new Map<Hdl.Net, Set<number>>();

  constructor(cells: Cells) {
    this.#cells = cells;
  }

  add(process: Hdl.HdlProcess): void {
    this.#cells.out.comment('#', process.comment);
    if (process.kind === 'clocked') for (const block of process.blocks) this.#clocked(block);
    else if (process.kind === 'latch') this.#latches(process.body);
    else {
      const write = (target: Hdl.Store['target'], offset: number, value: Signal): Action[] => [
        this.#assign(this.#netOf(target), this.#cells.of(target), offset, value),
      ];
      this.#print(actionsOf(this.#cells, process.body, write));
    }
  }

  #print(actions: readonly Action[]): void {
    const { out } = this.#cells;
    out.line(`process ${this.#cells.newName()}`);
    out.indented(() => printActions(out, actions));
    out.line('end');
  }

  #netOf(target: Hdl.Store['target']): Hdl.Net {
    if (target.kind === 'word') throw new Error(`\`${target.memory.name}\` is written without a clock`);
    return target.net;
  }

  /** Assigns part of `signal`, which is `net` or stands for it. */
  #assign(net: Hdl.Net, signal: Signal, offset: number, value: Signal): Action {
    const driven = this.driven.get(net) ?? new Set();
    this.driven.set(net, driven);
    for (const at of value.keys()) driven.add(offset + at);
    return { target: signal.slice(offset, offset + value.length), value };
  }

  #load(held: Map<Hdl.Net, Held>, net: Hdl.Net, offset: number, value: Signal): Action {
    const { width } = net.type;
    const state = held.get(net) ?? { data: this.#cells.wire(width), written: new Array(width).fill(undefined) };
    held.set(net, state);
    for (const [at, bit] of value.entries()) state.written[offset + at] ??= bit;
    return this.#assign(net, state.data, offset, value);
  }

  #latches(body: readonly Hdl.Step[]): void {
    const cells = this.#cells;
    const held = new Map<Hdl.Net, Held>();
    const enables = new Map<Hdl.Net, Signal>();
    const actions = actionsOf(cells, body, (target, offset, value) => {
      const net = this.#netOf(target);
      const enable = enables.get(net) ?? cells.wire(net.type.width);
      enables.set(net, enable);
      return [this.#load(held, net, offset, value), this.#assign(net, enable, offset, filled('1', value.length))];
    });
    const defaults = [...held].flatMap(([net, { data, written }]): Action[] => {
      const enable = enables.get(net) ?? [];
      const output = netBits(net);
      for (const at of [...written.keys()].filter((each) => written[each]))
        cells.add('$dlatch', { WIDTH: 1, EN_POLARITY: true }, { EN: [enable[at]], D: [data[at]], Q: [output[at]] });
      // Data that turned to `x` as the latch closes would race with the enable.
      const idle = written.map((bit) => bit ?? 'x');
      return [
        { target: data, value: idle },
        { target: enable, value: filled('0', enable.length) },
      ];
    });
    this.#print([...defaults, ...actions]);
  }

  #clocked({ clock, resets, body }: Hdl.ClockedBlock): void {
    const cells = this.#cells;
    const CLK = cells.of(clock.signal);
    const CLK_POLARITY = clock.edge === 'rising';
    const held = new Map<Hdl.Net, Held>();
    const defaults: Action[] = [];
    const firstPorts = new Map(this.#writePorts);
    const actions = actionsOf(cells, body, (target, offset, value) => {
      if (target.kind === 'net') return [this.#load(held, target.net, offset, value)];
      const enable = cells.wire(1);
      defaults.push({ target: enable, value: ['0'] });
      const { memory, operands, type } = target;
      const inWord = (bits: Signal): Signal =>
        filled('0', offset).concat(bits, filled('0', type.width - offset - bits.length));
      const ADDR = cells.of(operands[0]);
      const PORTID = this.#writePorts.get(memory) ?? 0;
      const first = firstPorts.get(memory) ?? 0;
      this.#writePorts.set(memory, PORTID + 1);
      // A port wins over the earlier ones on its clock.
      const PRIORITY_MASK = `${PORTID}'${'1'.repeat(PORTID - first)}${'0'.repeat(first)}`;
      cells.add(
        '$memwr_v2',
        { ...memoryParameters(memory, ADDR), CLK_ENABLE: true, CLK_POLARITY, PORTID, PRIORITY_MASK },
        { CLK, ADDR, DATA: inWord(value), EN: inWord(filled(enable[0], value.length)) },
      );
      return [{ target: enable, value: ['1'] }];
    });
    const forced = resets.map(({ trigger, body: stores }) => {
      const values = new Map<Hdl.Net, Bit[]>();
      actionsOf(cells, stores, (target, offset, value) => {
        const net = this.#netOf(target);
        const bits = values.get(net) ?? [...filled('x', net.type.width)];
        values.set(net, bits);
        for (const [at, bit] of value.entries()) bits[offset + at] = bit;
        return [this.#load(held, net, offset, value)];
      });
      return { signal: cells.of(trigger.signal), high: trigger.edge === 'rising', values };
    });
    for (const [net, state] of held) {
      const output = netBits(net);
      defaults.push({ target: state.data, value: output });
      for (const [start, end] of writtenParts(state)) {
        const own = forced.map((reset) => ({ ...reset, value: reset.values.get(net)?.slice(start, end) ?? [] }));
        this.#flipFlop(CLK_POLARITY, { CLK, D: state.data.slice(start, end), Q: output.slice(start, end) }, own);
      }
    }
    this.#print([...defaults, ...actions]);
  }

  #flipFlop(
    CLK_POLARITY: boolean,
    ports: { readonly CLK: Signal; readonly D: Signal; readonly Q: Signal },
    resets: readonly { readonly signal: Signal; readonly high: boolean; readonly value: Signal }[],
  ): void {
    const cells = this.#cells;
    const parameters = { WIDTH: ports.Q.length, CLK_POLARITY };
    if (resets.length === 0) cells.add('$dff', parameters, ports);
    else if (resets.length === 1 && isConstant(resets[0].value)) {
      const [{ signal, high, value }] = resets;
      cells.add('$adff', { ...parameters, ARST_POLARITY: high, ARST_VALUE: spell(value) }, { ...ports, ARST: signal });
    } else {
      const strongest = (bitsOf: (value: Signal) => Signal): Signal =>
        resets.reduceRight(
          (weaker, { signal, high, value }) =>
            high ? cells.mux(signal, bitsOf(value), weaker) : cells.mux(signal, weaker, bitsOf(value)),
          filled('0', ports.Q.length),
        );
      const SET = strongest((value) => value);
      const CLR = strongest((value) => cells.operator('$not', [value], value.length));
      cells.add('$dffsr', { ...parameters, SET_POLARITY: true, CLR_POLARITY: true }, { ...ports, SET, CLR });
    }
  }
}
