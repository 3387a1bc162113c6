/** The four-state engine. It gives every signal of every scope a net, and every driver a task that keeps that net. */
import { type Bits, known, mask, oneBit, unknownBits, zeroBits } from '../../../ir/bits.js';
import type { Assertion, Instance } from '../../../ir/cells.js';
import { failAt, spanAt } from '../../../ir/diagnostics.js';
import { type Operator, operatorRules } from '../../../ir/operators.js';
import type { RtlSignal } from '../../../ir/signal.js';
import type { Engine, Levels, Violation } from '../engine.js';
import { nameOf, type Probe, type Scope } from '../hierarchy.js';
import { high, low } from '../levels.js';
import { forEachStep, type Wire, type Wires } from '../wires.js';
import { Buses } from './buses.js';
import { Frame } from './frame.js';
import { addMemory } from './memories.js';
import { isZero, maybe } from './outcomes.js';
import { Net, Schedule } from './schedule.js';
import { State } from './state.js';
import { Statements } from './statements.js';

/** What the test bench puts on a port of the top. */
interface Stimulus {
  readonly value: Net;
  /** For a bus, the bits that are not released. */
  readonly enable?: Net;
}

function assignedBits({ steps }: Wire): bigint {
  let bits = 0n;
  forEachStep(steps, (step) => {
    if (step.kind === 'assign')
      bits |= step.index ? mask(step.target.width) : mask(step.value.width) << BigInt(step.offset);
  });
  return bits;
}

export class Interpreter implements Engine {
  readonly #schedule = new Schedule();
  readonly #state = new State(this.#schedule);
  readonly #buses = new Buses(this.#schedule);
  readonly #frames: readonly Frame[];
  readonly #stimuli = new Map<RtlSignal, Stimulus>();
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

  set(changes: ReadonlyMap<RtlSignal, Levels>): Violation | undefined {
    for (const [port, { value, unknown, floating }] of changes) {
      // A port that is newer than the simulator has no stimulus, and its frame says so.
      const stimulus = this.#stimuli.get(port) ?? { value: this.#frames[0].net(port) };
      this.#schedule.update(stimulus.value, { value, unknown });
      if (stimulus.enable) this.#schedule.update(stimulus.enable, known(mask(port.width) ^ floating));
    }
    this.#violation = undefined;
    this.#state.step();
    return this.#violation ?? this.#untrue.values().next().value;
  }

  tick(clock: RtlSignal, cycles: number): ReturnType<Engine['tick']> {
    const [rise, fall] = [new Map([[clock, high]]), new Map([[clock, low]])];
    for (let completed = 0; completed < cycles; completed++) {
      const violation = this.set(rise) ?? this.set(fall);
      if (violation) return { completed, violation };
    }
    return { completed: cycles };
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

  /** The net that a driver of `signal` is to keep: its own, or else one that drives the given bits of its bus. */
  #claim(frame: Frame, signal: RtlSignal, bits = mask(signal.width)): Net {
    const { width, location } = signal;
    const net = frame.net(signal);
    if (this.#buses.has(net)) {
      const own = new Net(net.value, width);
      this.#buses.drive(net, 0, own, new Net(known(bits), width));
      return own;
    }
    if (this.#driven.has(net)) {
      const message = `\`${nameOf({ scope: frame.scope, signal })}\` has drivers that conflict`;
      failAt(
        spanAt(location),
        'multiple-drivers',
        message,
        'leave it one, or make it a bus with `drive(value, enable)`',
      );
    }
    this.#driven.add(net);
    return net;
  }

  #copy(output: Net, input: Net): void {
    this.#schedule.compute(output, [input], () => input.value);
  }

  #addStimulus(port: RtlSignal): void {
    const [frame] = this.#frames;
    if (port.direction === 'input') {
      const value = this.#claim(frame, port);
      value.value = zeroBits;
      this.#stimuli.set(port, { value });
      return;
    }
    const [value, enable] = [new Net(zeroBits, port.width), new Net(zeroBits, port.width)];
    this.#buses.drive(frame.net(port), 0, value, enable);
    this.#stimuli.set(port, { value, enable });
  }

  #addCells(frame: Frame): void {
    const { netlist, children } = frame.scope;
    for (const [instance, child] of children) this.#connect(instance, frame, this.#frames[child.index]);
    for (const memory of netlist.memories) addMemory(memory, frame, this.#state, (data) => this.#claim(frame, data));
    for (const cell of netlist.cells) {
      if (cell.kind === 'flipflop') {
        this.#claim(frame, cell.output);
        this.#state.addFlipFlop(cell, frame);
      } else if (cell.kind === 'tristate') {
        this.#buses.drive(frame.net(cell.target), cell.offset, frame.net(cell.value), frame.net(cell.enable));
      } else if (cell.kind === 'assertion') this.#addAssertion(cell, frame);
    }
  }

  #connect({ connections }: Instance, outer: Frame, inner: Frame): void {
    for (const { port, signal } of connections) {
      if (port.direction === 'input') this.#copy(this.#claim(inner, port), outer.net(signal));
      else if (!port.bus) this.#copy(this.#claim(outer, signal), inner.net(port));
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
      else if (this.#buses.has(net)) {
        // Nobody knows whether a black box drives its bus, or with what.
        if (blackBox) this.#buses.drive(net, 0, new Net(unknownBits(net.width), net.width), new Net(maybe, 1));
      } else if (!this.#driven.has(net) && !blackBox) {
        if (signal.nopVal) this.#copy(net, frame.net(signal.nopVal));
        else net.value = signal.defVal ?? net.value;
      }
    }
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
    const { steps, latched } = wire;
    const output = this.#claim(frame, signal, assignedBits(wire));
    const start = nopVal ? frame.net(nopVal) : new Net(defVal, width, output.probe);
    if (latched === 0n) {
      statements.drive(output, start, steps);
      return;
    }
    const assigned = new Net(unknownBits(width), width);
    statements.drive(assigned, start, steps);
    this.#state.addLatch(start, assigned);
    // Bits that every path assigns are no state, so they do not wait for the end of the round.
    this.#schedule.compute(output, latched === mask(width) ? [start] : [start, assigned], () => ({
      value: (start.value.value & latched) | (assigned.value.value & ~latched),
      unknown: (start.value.unknown & latched) | (assigned.value.unknown & ~latched),
    }));
  }
}
