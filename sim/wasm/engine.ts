/**
 * The two-state engine. It compiles the logic that updates state to WebAssembly when it is created. The logic of any
 * other signal is compiled when that signal is first read.
 */

import { failAsNewer, failToSettle } from '../../flat/faults.js';
import { FlatDesign } from '../../flat/flatten.js';
import type { Probe, Scope, Violation } from '../../flat/hierarchy.js';
import type { Wires } from '../../flat/wires.js';
import { type Bits, known, mask } from '../../ir/core/bits.js';
import { cast } from '../../ir/logic/expressions.js';
import type { Memory } from '../../ir/memory.js';
import type { RtlSignal } from '../../ir/signal.js';
import type { Engine, EngineOptions, Levels, Monitor } from '../engine.js';
import { randomBits } from '../random.js';
import { Assembly, Code } from './encoder.js';
import { type Column, Layout, scaleOf } from './layout.js';
import { Machine } from './machine.js';
import { outcomes, Program } from './program.js';
import { callRoutine, compileRoutine } from './routine.js';
import { type Compiled, Storage } from './storage.js';
import type { Words } from './wide.js';
import { WordGraph } from './words.js';

/** WebAssembly counts cycles in an `i32`. Calling it afresh also lets V8 swap in code that it has optimised since. */
const cyclesPerCall = 2 ** 16;
/** How many rounds are searched for the signals of a loop that never settles. */
const reportedRounds = 100;

const levelsOf = (value: bigint): Levels => ({ value, unknown: 0n, floating: 0n });

/** Words in memory that hold a signal once `refresh` has run. */
interface View {
  readonly words: Words;
  readonly refresh: Compiled | undefined;
}

export class WasmEngine implements Engine {
  readonly #layout = new Layout();
  readonly #storage = new Storage(this.#layout);
  readonly #design: FlatDesign;
  readonly #graph: WordGraph;
  readonly #machine: Machine;
  readonly #program: Program;
  readonly #functions: Readonly<Record<string, Compiled>>;
  readonly #views = new Map<RtlSignal, View>();
  /** All state lies below this address. What is laid out later is scratch. */
  readonly #stateEnd: number;
  readonly #top: Scope;

  constructor(scopes: readonly Scope[], wires: readonly Wires[], { seed }: EngineOptions = {}) {
    const design = new FlatDesign(scopes, wires);
    const graph = new WordGraph(design, this.#layout);
    this.#design = design;
    this.#graph = graph;
    this.#top = scopes[0];
    const state = [...design.registers, ...design.latches];
    const inputs = [...design.stimuli.values()].flatMap(({ value, enabled }) => (enabled ? [value, enabled] : [value]));
    for (const wire of [...inputs, ...state.map((each) => each.state), ...graph.looped])
      for (const word of graph.of(wire)) this.#layout.slotOf(word);
    const memories = design.memories.flatMap((each) =>
      [...each.values()].map((flat) => [flat.memory, graph.columnsOf(flat)] as const),
    );
    this.#machine = new Machine(graph);
    this.#program = new Program(graph, this.#machine);
    for (const word of [this.#machine.rounds.powered, this.#program.clockAddress]) this.#layout.slotOf(word);
    this.#stateEnd = this.#layout.size;
    this.#functions = this.#instantiate(this.#program.assembly);

    const random = seed === undefined ? undefined : randomBits(seed);
    const powerUp = ({ value, unknown }: Bits, width: number): bigint =>
      random && unknown ? value | (random(width) & unknown) : value;
    for (const each of state) this.#storage.write(graph.of(each.state), powerUp(each.initial, each.state.width));
    for (const [memory, columns] of memories) {
      for (let at = 0; at < (random ? memory.depth : memory.init.length); at++) {
        this.#storage.writeElement(columns, at, powerUp(memory.initialWord(at), memory.type.width));
      }
    }
    this.#outcome(this.#functions.step());
    this.#storage.write([this.#machine.rounds.powered], 1n);
  }

  set(changes: Iterable<readonly [Probe, Levels]>): Violation | undefined {
    for (const [probe, { value, floating }] of changes) {
      const stimulus = this.#design.stimuli.get(this.#wire(probe));
      if (stimulus) this.#storage.write(this.#graph.of(stimulus.value), value);
      if (stimulus?.enabled) this.#storage.write(this.#graph.of(stimulus.enabled), mask(probe.signal.width) ^ floating);
    }
    return this.#outcome(this.#functions.step());
  }

  ticker(port: RtlSignal): ReturnType<Engine['ticker']> {
    const storage = this.#storage;
    const { clockAddress, status, directClocks } = this.#program;
    const probe = { scope: this.#top, signal: port };
    const stimulus = this.#design.stimuli.get(this.#wire(probe));
    const [clock] = stimulus ? this.#graph.of(stimulus.value) : [];
    const address = this.#layout.slotOf(clock);
    const addressSlot = this.#layout.slotOf(clockAddress);
    const statusSlot = this.#layout.slotOf(status);
    const tick = this.#functions[directClocks.has(clock) ? `tick${address}` : 'tick'];
    return (cycles) => {
      if (stimulus?.enabled) storage.write(this.#graph.of(stimulus.enabled), 1n);
      storage.view.setUint32(addressSlot, address, true);
      for (let completed = 0; completed < cycles; completed += cyclesPerCall) {
        const count = Math.min(cyclesPerCall, cycles - completed);
        const left = tick(count);
        const violation = left > 0 && this.#outcome(storage.view.getUint32(statusSlot, true));
        if (violation) return { completed: completed + count - left, violation };
      }
      return undefined;
    };
  }

  read(probe: Probe): Levels {
    const { words, refresh } = this.#viewOf(this.#wire(probe));
    refresh?.();
    return levelsOf(this.#storage.read(words));
  }

  numberReader(probe: Probe): () => number {
    const { words, refresh } = this.#viewOf(this.#wire(probe));
    const storage = this.#storage;
    const address = words.length > 0 ? this.#layout.slotOf(words[0]) : -1;
    return () => {
      refresh?.();
      return address < 0 ? 0 : storage.view.getUint32(address, true);
    };
  }

  numberWriter(probe: Probe): (value: number) => Violation | undefined {
    const stimulus = this.#design.stimuli.get(this.#wire(probe));
    if (!stimulus || stimulus.enabled || probe.signal.width === 0)
      return (value) => this.set([[probe, levelsOf(BigInt(value))]]);
    const storage = this.#storage;
    const { step } = this.#functions;
    const address = this.#layout.slotOf(this.#graph.of(stimulus.value)[0]);
    return (value) => {
      storage.view.setUint32(address, value, true);
      return this.#outcome(step());
    };
  }

  monitor(probes: readonly Probe[]): Monitor {
    const values = probes.map((probe) => this.#graph.of(this.#wire(probe)));
    const start = this.#layout.allocate(3, 0);
    const copies = values.map((words) => words.map(({ width }) => this.#graph.newWord(width)));
    /** For each four bytes of the copies, the probe that they belong to. */
    const owners: number[] = [];
    for (const [index, words] of copies.entries()) {
      for (const word of words)
        for (let half = 0; half < scaleOf(word) - 1; half++)
          owners[(this.#layout.slotOf(word) - start) / 4 + half] = index;
    }
    const refresh = this.#compile(copies.flat(), values.flat());
    let previous: Int32Array | undefined;
    return (report) => {
      refresh();
      const current = new Int32Array(this.#storage.view.buffer, start, owners.length);
      const announce = (index: number): void => report(index, levelsOf(this.#storage.read(copies[index])));
      if (!previous) copies.forEach((_, index) => void announce(index));
      for (let at = 0, last = -1; previous && at < current.length; at++) {
        if (current[at] === previous[at] || owners[at] === last) continue;
        last = owners[at];
        announce(last);
      }
      previous ??= new Int32Array(current.length);
      previous.set(current);
    };
  }

  readWord(scope: Scope, memory: Memory, address: number): Bits {
    return known(this.#storage.readElement(this.#columns(scope, memory), address));
  }

  writeWords(
    scope: Scope,
    memory: Memory,
    words: Iterable<readonly [address: number, word: Bits]>,
  ): Violation | undefined {
    const columns = this.#columns(scope, memory);
    for (const [address, { value }] of words) this.#storage.writeElement(columns, address, value);
    return this.#outcome(this.#functions.step());
  }

  save(): () => void {
    const saved = this.#storage.bytes(0, this.#stateEnd).slice();
    return () => this.#storage.bytes(0, this.#stateEnd).set(saved);
  }

  #wire(probe: Probe): RtlSignal {
    return this.#design.wireFor(probe) ?? failAsNewer(String(probe.signal));
  }

  #columns(scope: Scope, memory: Memory): readonly Column[] {
    const flat = this.#design.memories[scope.index].get(memory);
    return flat ? this.#graph.columnsOf(flat) : failAsNewer(`\`${memory.name}\``);
  }

  #instantiate(assembly: Assembly): Readonly<Record<string, Compiled>> {
    const functions = this.#storage.instantiate(assembly);
    for (const { column, values } of this.#graph.unfilled.splice(0)) {
      for (const [at, value] of values.entries()) this.#storage.writeElement([column], at, value);
    }
    return functions;
  }

  /** A function that works out the values into the targets. */
  #compile(targets: Words, values: Words): Compiled {
    const assembly = new Assembly();
    const loads = targets.map((target, index) => ({ target, value: cast(values[index], false) }));
    assembly.export('run', assembly.add(callRoutine(new Code(), compileRoutine(assembly, this.#graph, loads))));
    return this.#instantiate(assembly).run;
  }

  #viewOf(wire: RtlSignal): View {
    const existing = this.#views.get(wire);
    if (existing) return existing;
    const values = this.#graph.of(wire);
    const stored = values.every((word) => !word.operator && !word.constant && !this.#graph.fetches.has(word));
    const words = stored ? values : values.map(({ width }) => this.#graph.newWord(width));
    const view = { words, refresh: stored ? undefined : this.#compile(words, values) };
    this.#views.set(wire, view);
    return view;
  }

  #outcome(outcome: number): Violation | undefined {
    if (outcome === outcomes.settled) return undefined;
    if (outcome === outcomes.oscillating) this.#failToSettle();
    return this.#design.assertions[Number(this.#storage.read([this.#machine.failure])) - 1].violation;
  }

  #failToSettle(): never {
    const { registers, latches, probes } = this.#design;
    const wires = [...this.#graph.looped, ...[...latches, ...registers].map(({ state }) => state)];
    const current = (wire: RtlSignal): bigint => this.#storage.read(this.#graph.of(wire));
    const before = wires.map(current);
    const oscillating = new Set<RtlSignal>();
    for (let round = 0; round < reportedRounds; round++) {
      this.#functions.round(1);
      for (const [index, wire] of wires.entries()) if (current(wire) !== before[index]) oscillating.add(wire);
    }
    failToSettle([...oscillating].flatMap((wire) => probes.get(wire) ?? []));
  }
}
