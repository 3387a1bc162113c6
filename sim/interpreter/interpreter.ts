/**
 * The four-state engine, which is the reference for what a design means. Every signal of every scope gets a net that
 * holds its value. Every driver gets a task that keeps that net up to date.
 *
 * It does not use the flat design, `flat/rounds.ts` or `flat/dual-rail.ts`, so that tests can compare those with it.
 */

import { failAsNewer, failToDrive } from '../../flat/faults.js';
import type { Probe, Scope, Violation } from '../../flat/hierarchy.js';
import { assignedBits, type Wire, type Wires } from '../../flat/wires.js';
import { type Bits, known, mask, oneBit, sameBits, unknownBits, zeroBits } from '../../ir/core/bits.js';
import type { Assertion, Cell, Instance } from '../../ir/core/cells.js';
import { type Operator, operatorRules } from '../../ir/core/operators.js';
import type { Memory } from '../../ir/memory.js';
import type { RtlSignal } from '../../ir/signal.js';
import { unhandled } from '../../ir/support/exhaustive.js';
import type { Engine, Levels, Monitor } from '../engine.js';
import { high, low } from '../levels.js';
import { Buses } from './buses.js';
import { Frame } from './frame.js';
import type { Contents } from './memories.js';
import { addMemory } from './memories.js';
import { isZero } from './outcomes.js';
import { Net, Schedule } from './schedule.js';
import { State } from './state.js';
import { Statements } from './statements.js';

/** What the test bench puts on an input of the top or an output of a black box. */
interface Stimulus {
  readonly value: Net;
  /** For a bus, the bits that are not released. */
  readonly enable?: Net;
}

export class Interpreter implements Engine {
  readonly #schedule = new Schedule();
  readonly #state = new State(this.#schedule);
  readonly #buses = new Buses(this.#schedule);
  readonly #frames: readonly Frame[];
  readonly #stimuli = new Map<Net, Stimulus>();
  readonly #memories: Map<Memory, Contents>[] = [];
  /** The nets that have their one driver. Buses may have many and are not among them. */
  readonly #driven = new Set<Net>();
  /** The assertions without a clock whose condition is 0 now. */
  readonly #untrue = new Set<Violation>();
  /** The first clocked assertion that failed in this step. */
  #violation: Violation | undefined;

  constructor(scopes: readonly Scope[], wires: readonly Wires[]) {
    this.#frames = scopes.map((scope) => new Frame(scope));
    for (const frame of this.#frames) this.#declareBuses(frame);
    for (const port of scopes[0].netlist.ports) if (port.direction !== 'output') this.#addStimulus(port);
    for (const frame of this.#frames) {
      this.#addCells(frame);
      this.#addSignals(frame, wires[frame.scope.index]);
    }
    this.#driven.clear();
    this.#buses.finish();
    this.#schedule.start();
    this.#state.step();
  }

  set(changes: Iterable<readonly [Probe, Levels]>): Violation | undefined {
    for (const [{ scope, signal }, { value, unknown, floating }] of changes) {
      const stimulus = this.#stimuli.get(this.#frames[scope.index].net(signal));
      if (stimulus) this.#schedule.update(stimulus.value, { value, unknown });
      if (stimulus?.enable) this.#schedule.update(stimulus.enable, known(mask(signal.width) ^ floating));
    }
    this.#violation = undefined;
    this.#state.step();
    return this.#violation ?? this.#untrue.values().next().value;
  }

  ticker(signal: RtlSignal): ReturnType<Engine['ticker']> {
    const clock = { scope: this.#frames[0].scope, signal };
    return (cycles) => {
      for (let completed = 0; completed < cycles; completed++) {
        const violation = this.set([[clock, high]]) ?? this.set([[clock, low]]);
        if (violation) return { completed, violation };
      }
      return undefined;
    };
  }

  numberReader({ scope, signal }: Probe): () => number {
    const net = this.#frames[scope.index].net(signal);
    return () => (net.value.unknown ? Number.NaN : Number(net.value.value));
  }

  numberWriter(probe: Probe): (value: number) => Violation | undefined {
    return (value) => this.set([[probe, { ...low, value: BigInt(value) }]]);
  }

  monitor(probes: readonly Probe[]): Monitor {
    const previous: (Levels | undefined)[] = [];
    return (report) => {
      for (const [index, probe] of probes.entries()) {
        const before = previous[index];
        const now = this.read(probe);
        previous[index] = now;
        if (!before || !sameBits(before, now) || before.floating !== now.floating) report(index, now);
      }
    };
  }

  readWord(scope: Scope, memory: Memory, address: number): Bits {
    return this.#contents(scope, memory).value.get(address) ?? memory.initialWord(address);
  }

  writeWords(scope: Scope, memory: Memory, words: Iterable<readonly [number, Bits]>): Violation | undefined {
    const contents = this.#contents(scope, memory);
    for (const [address, word] of words) contents.value.set(address, word);
    this.#schedule.wake(contents);
    return this.set([]);
  }

  save(): () => void {
    const memories = this.#memories.flatMap((each) => [...each.values()]);
    const nets = [
      ...new Set<Net<unknown>>([
        ...this.#frames.flatMap((frame) => frame.nets()),
        ...this.#schedule.nets(),
        ...memories,
      ]),
    ];
    // Only the contents of memories change in place.
    const copy = (value: unknown): unknown => (value instanceof Map ? new Map(value) : value);
    const values = nets.map(({ value }) => copy(value));
    return () => {
      for (const [index, net] of nets.entries()) net.value = copy(values[index]);
      this.#state.resume();
    };
  }

  #contents({ index }: Scope, memory: Memory): Contents {
    return this.#memories[index].get(memory) ?? failAsNewer(`\`${memory.name}\``);
  }

  read({ scope, signal }: Probe): Levels {
    const net = this.#frames[scope.index].net(signal);
    return { value: net.value.value, unknown: net.value.unknown, floating: this.#buses.floating(net) };
  }

  #declareBuses(frame: Frame): void {
    const { netlist, children } = frame.scope;
    for (const signal of netlist.signals) {
      if (signal.bus) this.#buses.declare(frame.net(signal));
      if (signal.pull) this.#buses.pull(frame.net(signal), signal.pull);
    }
    for (const [{ connections }, { index }] of children) {
      for (const { port, signal, offset } of connections) {
        if (port.bus && port.direction !== 'input')
          this.#buses.join(this.#frames[index].net(port), frame.net(signal), offset);
      }
    }
  }

  /**
   * Notes a driver of `signal`, and returns the net that it must write. That is the signal's own net, or for a bus a
   * new net that drives the given bits.
   */
  #addDriver(frame: Frame, signal: RtlSignal, bits = mask(signal.width)): Net {
    const { width } = signal;
    const net = frame.net(signal);
    if (this.#buses.has(net)) {
      const own = new Net(net.value, width);
      this.#buses.drive(net, 0, own, new Net(known(bits), width));
      return own;
    }
    if (this.#driven.has(net)) failToDrive({ scope: frame.scope, signal });
    this.#driven.add(net);
    return net;
  }

  #copy(output: Net, input: Net): void {
    this.#schedule.compute(output, [input], () => input.value);
  }

  #addStimulus(port: RtlSignal): void {
    const [frame] = this.#frames;
    if (port.direction === 'input') {
      const value = this.#addDriver(frame, port);
      value.value = zeroBits;
      this.#stimuli.set(frame.net(port), { value });
      return;
    }
    const value = new Net(zeroBits, port.width);
    const enable = new Net(zeroBits, port.width);
    this.#buses.drive(frame.net(port), 0, value, enable);
    this.#stimuli.set(frame.net(port), { value, enable });
  }

  #addCells(frame: Frame): void {
    const { netlist, children } = frame.scope;
    for (const [instance, child] of children) this.#connect(instance, frame, this.#frames[child.index]);
    const addDriver = (data: RtlSignal): Net => this.#addDriver(frame, data);
    this.#memories[frame.scope.index] = new Map(
      netlist.memories.map((memory) => [memory, addMemory(memory, frame, this.#state, addDriver)]),
    );
    for (const cell of netlist.cells) this.#addCell(cell, frame);
  }

  #addCell(cell: Cell, frame: Frame): void {
    switch (cell.kind) {
      case 'flipflop':
        this.#addDriver(frame, cell.output);
        this.#state.addFlipFlop(cell, frame);
        break;
      case 'tristate':
        this.#buses.drive(frame.net(cell.target), cell.offset, frame.net(cell.value), frame.net(cell.enable));
        break;
      case 'assertion':
        this.#addAssertion(cell, frame);
        break;
      // `#connect` joins instances, and `addMemory` adds ports. A fallback is read as the `nopVal` of its wire.
      case 'instance':
      case 'read':
      case 'write':
      case 'fallback':
        break;
      default:
        unhandled(cell);
    }
  }

  #connect({ connections }: Instance, outer: Frame, inner: Frame): void {
    for (const { port, signal } of connections) {
      if (port.direction === 'input') this.#copy(this.#addDriver(inner, port), outer.net(signal));
      else if (!port.bus) this.#copy(this.#addDriver(outer, signal), inner.net(port));
    }
  }

  #addAssertion(assertion: Assertion, frame: Frame): void {
    const violation = { assertion, scope: frame.scope };
    const { clock } = assertion;
    const condition = frame.net(assertion.condition);
    if (clock) {
      const trigger = this.#state.trigger(frame.net(clock.signal), clock.edge);
      trigger.elements.push(() => {
        if (trigger.fired === oneBit && isZero(condition.value)) this.#violation ??= violation;
      });
      return;
    }
    this.#schedule.watch([condition], () => {
      if (isZero(condition.value)) this.#untrue.add(violation);
      else this.#untrue.delete(violation);
    });
  }

  #addSignals(frame: Frame, wires: Wires): void {
    const { signals, blackBox } = frame.scope.netlist;
    const statements = new Statements(frame, this.#schedule);
    for (const signal of signals) {
      const net = frame.net(signal);
      const wire = wires.get(signal);
      if (signal.operator) this.#addOperator(signal.operator, frame);
      else if (wire) this.#addWire(signal, wire, statements);
      else if (blackBox && signal.direction !== 'input' && frame.scope.site) this.#addBlackBoxOutput(net);
      else if (!this.#buses.has(net) && !this.#driven.has(net) && !blackBox) {
        if (signal.nopVal) this.#copy(net, frame.net(signal.nopVal));
        else net.value = signal.defVal ?? net.value;
      }
    }
  }

  /** Until a model says so, nobody knows whether a black box drives its bus, or with what. */
  #addBlackBoxOutput(net: Net): void {
    const unknown = (): Net => new Net(unknownBits(net.width), net.width);
    const stimulus = this.#buses.has(net) ? { value: unknown(), enable: unknown() } : { value: net };
    if (stimulus.enable) this.#buses.drive(net, 0, stimulus.value, stimulus.enable);
    this.#stimuli.set(net, stimulus);
  }

  #addOperator(operator: Operator, frame: Frame): void {
    const { evaluate } = operatorRules[operator.op];
    const operands = operator.operands.map((operand) => frame.net(operand));
    const valueIn = ({ value }: Net): Bits => value;
    this.#schedule.compute(frame.net(operator.result), operands, () => evaluate(operands.map(valueIn), operator));
  }

  #addWire(signal: RtlSignal, wire: Wire, statements: Statements): void {
    const { frame } = statements;
    const { width, nopVal, defVal = unknownBits(width) } = signal;
    const { body, latched } = wire;
    const output = this.#addDriver(frame, signal, assignedBits(wire));
    const start = nopVal ? frame.net(nopVal) : new Net(defVal, width, output.probe);
    if (latched === 0n) {
      statements.drive(output, start, body);
      return;
    }
    const assigned = new Net(unknownBits(width), width);
    statements.drive(assigned, start, body);
    this.#state.addLatch(start, assigned);
    // Bits that every path assigns are no state, so they do not wait for the end of the round.
    this.#schedule.compute(output, latched === mask(width) ? [start] : [start, assigned], () => ({
      value: (start.value.value & latched) | (assigned.value.value & ~latched),
      unknown: (start.value.unknown & latched) | (assigned.value.unknown & ~latched),
    }));
  }
}
