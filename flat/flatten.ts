/**
 * Turns a design into one netlist with no hierarchy and no `if` or `switch`. Each wire is an input, state, a word read
 * from a memory, or an expression over those. The wasm engine and the prover both start from this flat design.
 */

import { type Bits, known, mask, unknownBits } from '../ir/core/bits.js';
import {
  type Cell,
  type Clock,
  type FlipFlop,
  type MemoryRead,
  type MemoryWrite,
  sameClock,
} from '../ir/core/cells.js';
import { mapStatement, type SignalMap } from '../ir/core/nodes.js';
import type { Undefined } from '../ir/core/operators.js';
import { assignment, continuousAssignment } from '../ir/core/statements.js';
import { type Type, uint } from '../ir/core/types.js';
import { always, both, isActive } from '../ir/logic/conditions.js';
import { valuesAfter } from '../ir/logic/dataflow.js';
import { binary, compare, constantLike, rebuild, repeat, resize, select, splice } from '../ir/logic/expressions.js';
import type { Memory } from '../ir/memory.js';
import { RtlNetlist } from '../ir/netlist.js';
import type { RtlSignal } from '../ir/signal.js';
import { unhandled } from '../ir/support/exhaustive.js';
import { operandsOf } from '../ir/support/walk.js';
import { plainRules, simplifyWith } from '../passes/optimize/simplify.js';
import { FlatBuses } from './buses.js';
import { failToDrive } from './faults.js';
import type { Probe, Scope, Violation } from './hierarchy.js';
import { type ResetRule, withResets } from './rounds.js';
import { assignedBits, type Wires } from './wires.js';

/**
 * A register or a latch. The wire `state` holds its value. Here and in the types below, each other signal is a
 * constant, or a wire that is assigned the expression which the field describes.
 */
export interface State {
  readonly state: RtlSignal;
  readonly next: RtlSignal;
  readonly initial: Bits;
}

export interface Register extends State {
  readonly clock: Clock;
  /** The asynchronous resets, highest priority first. `next` includes them too. */
  readonly asyncResets: readonly ResetRule[];
}

export interface Write {
  readonly clock: Clock;
  /** 0 when the address is out of range. */
  readonly enable: RtlSignal;
  readonly address: RtlSignal;
  readonly data: RtlSignal;
  readonly offset: number;
}

export interface FlatMemory {
  readonly memory: Memory;
  readonly writes: Write[];
}

/** What is set from outside: an input of the top, or an output of a black box. */
export interface Stimulus {
  readonly value: RtlSignal;
  /** For a bus, the bits that are not released. */
  readonly enabled?: RtlSignal;
}

/** With two states every `x` becomes 0 and the logic is simplified. With four it stays as it was written. */
export type Logic = 'two-state' | 'four-state';

export class FlatDesign {
  readonly netlist = new RtlNetlist('flat');
  readonly registers: Register[] = [];
  readonly latches: State[] = [];
  readonly memories: Map<Memory, FlatMemory>[];
  /** The wires whose value is a word read from a memory. */
  readonly reads = new Map<
    RtlSignal,
    { readonly memory: FlatMemory; readonly address: RtlSignal; readonly undefinedAs: Undefined }
  >();
  /** For each wire of a bus, a 1 for each bit that floats. Only with four states. */
  readonly floating = new Map<RtlSignal, RtlSignal>();
  readonly assertions: { readonly violation: Violation; readonly holds: RtlSignal; readonly clock?: Clock }[] = [];
  /** By the wire of the port. */
  readonly stimuli = new Map<RtlSignal, Stimulus>();
  /** The signal that each wire stands for. */
  readonly probes = new Map<RtlSignal, Probe>();
  readonly #images: RtlSignal[][];
  readonly #buses = new FlatBuses();
  readonly #driven = new Set<RtlSignal>();

  readonly #keepsUnknowns: boolean;

  constructor(scopes: readonly Scope[], wires: readonly Wires[], logic: Logic = 'two-state') {
    this.#keepsUnknowns = logic === 'four-state';
    this.#images = scopes.map((scope) => this.#declare(scope));
    this.memories = scopes.map(
      ({ netlist }) => new Map(netlist.memories.map((memory) => [memory, { memory, writes: [] }])),
    );
    for (const scope of scopes) this.#declareBuses(scope);
    for (const scope of scopes) {
      const outside = scope.netlist.blackBox && scope.site ? 'input' : scope.site ? undefined : 'output';
      for (const port of scope.netlist.ports)
        if (outside && port.direction !== outside) this.#addStimulus(this.wireFor({ scope, signal: port }), port);
      this.#addStatements(scope, wires[scope.index]);
      for (const cell of scope.netlist.cells) this.#addCell(scope, cell);
      this.#connectChildren(scope);
    }
    for (const { wire, value, floating } of this.#buses.resolve(this.#keepsUnknowns)) {
      this.#assign(wire, value);
      if (this.#keepsUnknowns) this.floating.set(wire, floating);
    }
    for (const [wire, { scope, signal }] of this.probes) {
      if (this.#driven.has(wire)) continue;
      this.#assign(
        wire,
        signal.nopVal
          ? this.#mapper(scope)(signal.nopVal)
          : this.#constant(signal.type, signal.defVal ?? unknownBits(signal.width)),
      );
    }
    if (!this.#keepsUnknowns) simplifyWith(this.netlist, plainRules);
  }

  wireFor({ scope, signal }: Probe): RtlSignal {
    return this.#images[scope.index][signal.id];
  }

  /** The expression that is assigned to a wire. State, stimuli and memory reads have none. */
  definitionOf(wire: RtlSignal): RtlSignal | undefined {
    return continuousAssignment(wire)?.value;
  }

  /** The signals that a signal is directly computed from. State and stimuli have none. */
  inputsOf(signal: RtlSignal): readonly RtlSignal[] {
    if (signal.operator || signal.constant) return operandsOf(signal);
    const input = this.reads.get(signal)?.address ?? this.definitionOf(signal);
    return input ? [input] : [];
  }

  #constant(type: Type, bits: Bits): RtlSignal {
    return this.netlist.constantOf(type, this.#keepsUnknowns ? bits : known(bits.value));
  }

  #mapper({ index }: Scope, images = this.#images[index]): SignalMap {
    return (signal) => (signal.constant ? this.#constant(signal.type, signal.constant) : images[signal.id]);
  }

  #declare(scope: Scope): RtlSignal[] {
    const { signals, idLimit } = scope.netlist;
    const images = new Array<RtlSignal>(idLimit);
    const image = this.#mapper(scope, images);
    for (const signal of signals) {
      const { operator, id, type } = signal;
      images[id] = operator
        ? rebuild(this.#keepsUnknowns ? operator : { ...operator, undefinedAs: 'zero' }, operator.operands.map(image))
        : this.netlist.addWire(type);
      if (!operator) this.probes.set(images[id], { scope, signal });
    }
    return images;
  }

  #declareBuses(scope: Scope): void {
    const image = this.#mapper(scope);
    for (const signal of scope.netlist.signals) {
      if (signal.bus) this.#buses.declare(image(signal));
      if (signal.pull) this.#buses.pull(image(signal), signal.pull);
    }
    for (const [{ connections }, child] of scope.children) {
      for (const { port, signal, offset } of connections) {
        if (port.bus && port.direction !== 'input')
          this.#buses.join(this.wireFor({ scope: child, signal: port }), image(signal), offset);
      }
    }
  }

  #assign(wire: RtlSignal, value: RtlSignal): RtlSignal {
    this.#driven.add(wire);
    this.netlist.addStatement(assignment(wire, value));
    return wire;
  }

  /** A wire for an expression, so that simplifying the netlist keeps it. */
  #root(value: RtlSignal): RtlSignal {
    return this.#assign(this.netlist.addWire(value.type), value);
  }

  #drive(wire: RtlSignal, value: RtlSignal, bits = mask(wire.width)): void {
    const probe = this.probes.get(wire);
    if (this.#buses.has(wire)) this.#buses.drive(wire, 0, value, this.#constant(uint(wire.width), known(bits)));
    else if (probe && this.#driven.has(wire)) failToDrive(probe);
    else this.#assign(wire, value);
  }

  /** A new wire that nothing assigns, for state or a stimulus. It stands for the same signal as `wire`. */
  #stateFor(wire: RtlSignal): RtlSignal {
    const state = this.netlist.addWire(wire.type);
    const probe = this.probes.get(wire);
    if (probe) this.probes.set(state, probe);
    this.#driven.add(state);
    return state;
  }

  #addStimulus(wire: RtlSignal, port: RtlSignal): void {
    const stimulus = {
      value: this.#stateFor(wire),
      enabled: port.bus && port.direction !== 'input' ? this.#stateFor(wire) : undefined,
    };
    this.stimuli.set(wire, stimulus);
    if (stimulus.enabled) this.#buses.drive(wire, 0, stimulus.value, stimulus.enabled);
    else this.#drive(wire, stimulus.value);
  }

  #addStatements(scope: Scope, wires: Wires): void {
    const image = this.#mapper(scope);
    const starts = new Map<RtlSignal, RtlSignal>();
    for (const [signal, { latched }] of wires) {
      const wire = image(signal);
      const unassigned = (): RtlSignal =>
        latched ? this.#stateFor(wire) : this.#constant(wire.type, unknownBits(wire.width));
      starts.set(wire, signal.nopVal ? image(signal.nopVal) : unassigned());
    }
    const startOf: SignalMap = (wire) => starts.get(wire) ?? wire;
    const values = valuesAfter(
      scope.netlist.statements.map((statement) => mapStatement(statement, image, image)),
      startOf,
    );
    for (const [signal, assigned] of wires) {
      const wire = image(signal);
      const { latched } = assigned;
      const state = startOf(wire);
      const value = values.get(wire) ?? startOf(wire);
      const only = (source: RtlSignal, bits: bigint): RtlSignal => binary('and', source, constantLike(wire, bits));
      if (latched)
        this.latches.push({ state, next: this.#root(value), initial: signal.defVal ?? unknownBits(wire.width) });
      this.#drive(
        wire,
        latched ? binary('or', only(state, latched), only(value, ~latched)) : value,
        signal.bus ? assignedBits(assigned) : undefined,
      );
    }
  }

  #connectChildren(scope: Scope): void {
    const image = this.#mapper(scope);
    for (const [{ connections }, child] of scope.children) {
      for (const { port, signal } of connections) {
        const inner = this.wireFor({ scope: child, signal: port });
        if (port.direction === 'input') this.#drive(inner, image(signal));
        else if (!port.bus) this.#drive(image(signal), inner);
      }
    }
  }

  #addCell(scope: Scope, cell: Cell): void {
    const image = this.#mapper(scope);
    const clockFor = ({ signal, edge }: Clock): Clock => ({ signal: this.#root(image(signal)), edge });
    switch (cell.kind) {
      case 'flipflop':
        this.#addFlipFlop(cell, image, clockFor(cell.clocking.clock));
        break;
      case 'read':
        this.#addRead(cell, scope, cell.timing && clockFor(cell.timing.clock));
        break;
      case 'write':
        this.#addWrite(cell, scope, clockFor);
        break;
      case 'tristate':
        this.#buses.drive(
          image(cell.target),
          cell.offset,
          image(cell.value),
          repeat(image(cell.enable), cell.value.width),
        );
        break;
      case 'assertion':
        this.assertions.push({
          violation: { assertion: cell, scope },
          holds: this.#root(image(cell.condition)),
          clock: cell.clock && clockFor(cell.clock),
        });
        break;
      // `#connectChildren` joins instances. A fallback is read as the `nopVal` of its wire.
      case 'instance':
      case 'fallback':
        break;
      default:
        unhandled(cell);
    }
  }

  #addFlipFlop({ output, clocking, resetValues }: FlipFlop, image: SignalMap, clock: Clock): void {
    const resets = clocking.resets.map((reset, index) => ({
      async: reset.async,
      active: isActive({ ...reset, signal: image(reset.signal) }),
      value: this.#constant(output.type, resetValues[index]),
    }));
    const next = withResets(resets, image(output.next));
    const asyncResets = resets
      .filter(({ async }) => async)
      .map(({ active, value }) => ({ active: this.#root(active), value }));
    const state = this.#stateFor(image(output));
    this.#drive(image(output), state);
    this.registers.push({
      state,
      next: this.#root(next),
      initial: output.defVal ?? unknownBits(state.width),
      clock,
      asyncResets,
    });
  }

  #addWrite(port: MemoryWrite, scope: Scope, clockFor: (clock: Clock) => Clock): void {
    const image = this.#mapper(scope);
    this.memories[scope.index].get(port.memory)?.writes.push({
      enable: this.#root(both(image(port.enable), inRange(image(port.address), port.memory))),
      address: this.#root(image(port.address)),
      data: this.#root(image(port.data)),
      clock: clockFor(port.clock),
      offset: port.offset,
    });
  }

  #addRead({ memory, timing, ...port }: MemoryRead, scope: Scope, clock: Clock | undefined): void {
    const image = this.#mapper(scope);
    const address = image(port.address);
    const data = image(port.data);
    const flat = this.memories[scope.index].get(memory);
    let word = this.netlist.addWire(data.type);
    if (flat) this.reads.set(word, { memory: flat, address: this.#root(address), undefinedAs: port.undefinedAs });
    if (!timing || !clock) {
      this.#drive(data, word);
      return;
    }
    for (const write of timing.collision === 'new' ? memory.writePorts : []) {
      if (!sameClock(write.clock, timing.clock)) continue;
      const width = Math.max(address.width, write.address.width);
      const collides = both(
        compare('eq', resize(address, width), resize(image(write.address), width)),
        inRange(address, memory),
      );
      word = select(both(image(write.enable), collides), splice(word, write.offset, image(write.data)), word);
    }
    const state = this.#stateFor(data);
    this.#drive(data, state);
    this.registers.push({
      state,
      next: this.#root(select(image(timing.enable), word, state)),
      initial: unknownBits(state.width),
      clock,
      asyncResets: [],
    });
  }
}

/** 1 when the address lies below `depth`. */
export function inRange(address: RtlSignal, { depth }: { readonly depth: number }): RtlSignal {
  return 2 ** address.width <= depth ? always() : compare('lt', address, constantLike(address, BigInt(depth)));
}
