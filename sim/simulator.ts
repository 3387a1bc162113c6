import { findClockInputs } from '../flat/clock-inputs.js';
import { type Scope, scopesOf } from '../flat/hierarchy.js';
import { type Wires, wiresOf } from '../flat/wires.js';
import type { Module } from '../ir/netlist.js';
import { RtlNetlist } from '../ir/netlist.js';
import { DesignError } from '../ir/support/diagnostics.js';
import { suggest } from '../ir/support/suggest.js';
import { diagnosticsOf } from '../passes/pipeline.js';
import { Bench } from './bench/bench.js';
import { type Change, Circuit } from './bench/circuit.js';
import { AccessorHandle, type MemoryHandle, memoryHandle, type SignalHandle } from './bench/handles.js';
import { checkFunction, checkKeys, checkWhole, isRecord, refuse } from './bench/misuse.js';
import { Models } from './bench/models.js';
import { type ModelFactory, placeModels } from './bench/placement.js';
import { type RunOptions, Scheduler } from './bench/scheduler.js';
import type { Engine, EngineOptions } from './engine.js';
import { Interpreter } from './interpreter/interpreter.js';
import type { Inputs, Readable } from './port-types.js';
import { Toggles } from './trace/toggles.js';
import { type VcdOptions, VcdWriter } from './trace/vcd.js';
import { Waveform } from './trace/waveform.js';
import { WasmEngine } from './wasm/engine.js';

export interface SimulatorOptions {
  /**
   * `'wasm'`, the default, compiles the design and is two-state: unknown bits read as 0. `'interpreter'` walks the IR
   * with four-state values.
   */
  readonly engine?: 'wasm' | 'interpreter';
  /** On the `'wasm'` engine, state without a power-up value starts with random bits from this seed, and not at 0. */
  readonly seed?: number;
  /** Models for black boxes, by the name of the module or the path of one instance. */
  readonly models?: Readonly<Record<string, ModelFactory>>;
  /** Checks the design first, and throws the `DesignError` that `emit` would throw for a faulty one. */
  readonly check?: boolean;
}

const engines = new Map<
  string,
  new (
    scopes: readonly Scope[],
    wires: readonly Wires[],
    options: EngineOptions,
  ) => Engine
>([
  ['wasm', WasmEngine],
  ['interpreter', Interpreter],
]);

/** The whole state of one simulator at one instant. */
export interface Snapshot {
  readonly time: number;
  readonly cycle: number;
}

const tickExample = (clock: string): string => `tick(1, '${clock}')`;

/**
 * Runs a netlist, before or after passes, without changing it. Inputs start at 0 and an `inout` starts released.
 * Misuse, a failed assertion and a loop that never settles all throw a `DesignError`.
 */
export class Simulator<P = unknown> {
  readonly #circuit: Circuit;
  readonly #snapshots = new WeakMap<Snapshot, () => void>();

  constructor(netlist: Module<P> | RtlNetlist, options: SimulatorOptions = {}) {
    if (!(netlist instanceof RtlNetlist)) refuse('a `Simulator` needs an `RtlNetlist`');
    checkKeys(options, ['engine', 'seed', 'models', 'check']);
    const { engine: name = 'wasm', seed, models } = options;
    if (seed !== undefined && !Number.isSafeInteger(seed)) refuse(`a seed is a whole number, not \`${String(seed)}\``);
    const Chosen = engines.get(name);
    if (!Chosen) refuse(`there is no engine \`${name}\``, suggest(String(name), engines.keys()));
    if (options.check !== undefined && typeof options.check !== 'boolean')
      refuse(`\`check\` is \`true\` or \`false\`, not \`${String(options.check)}\``);
    const diagnostics = options.check ? diagnosticsOf(netlist) : [];
    if (diagnostics.some(({ level }) => level === 'error')) throw new DesignError(diagnostics);
    const scopes = scopesOf(netlist);
    // Models add scopes, which names and traces must not reach. The others keep their places.
    const simulated = models === undefined ? scopes : scopesOf(netlist);
    const placed = models === undefined ? [] : placeModels(simulated, models);
    const wires = wiresOf(simulated);
    const engine = new Chosen(simulated, wires, { seed });
    const running = placed.length > 0 ? new Models(engine, placed) : undefined;
    this.#circuit = new Circuit(scopes, engine, findClockInputs(simulated, wires), running);
  }

  /** Simulated time, from 0. A cycle of `tick` takes 10 units, and `set` takes none. */
  get time(): number {
    return this.#circuit.time;
  }

  /** How many cycles have ended, each with the fall of a clock input. */
  get cycle(): number {
    return this.#circuit.cycle;
  }

  /**
   * Changes an input and settles the design. A change on a clock input is an edge. A string holds binary digits and
   * `x`, most significant first; `'x'` alone makes every bit unknown, and `'z'` releases an `inout`. In a process of
   * {@link run}, the change takes effect once all processes wait.
   */
  set<K extends keyof Inputs<P> & string>(name: K, value: Inputs<P>[K]): void;
  /** Changes several inputs at one instant. An edge among them samples the new values of the others. */
  set(values: Readonly<Partial<Inputs<P>>>): void;
  set(target: string | Readonly<Record<string, unknown>>, value?: unknown): void {
    if (typeof target === 'string') {
      this.#circuit.setNamed(target, value);
      return;
    }
    if (!isRecord(target)) refuse('`set` takes a name and a value, or a plain object of values by name');
    const changes: Change[] = [];
    for (const name of Object.keys(target)) this.#circuit.changesFor(name, target[name], changes);
    this.#circuit.set(changes);
  }

  /**
   * Runs whole cycles: the clock rises, then falls, and ends low. A clock that is not low falls first. With several
   * clock inputs, name the one to run.
   */
  tick(cycles = 1, clock?: string): void {
    if (typeof cycles === 'string') {
      refuse(`a number of cycles is a whole number from 0, not \`${cycles}\``, `write \`${tickExample(cycles)}\``);
    }
    checkWhole('a number of cycles', cycles);
    this.#checkIdle('tick', 'a process waits with `await bench.cycles(n)`');
    const circuit = this.#circuit;
    circuit.tick(
      cycles,
      clock === undefined ? circuit.onlyClock('tick', tickExample) : circuit.clockNamed(clock, 'tick'),
    );
  }

  /** Lets units of time pass with no change, which spaces out a trace of inputs that are set by hand. */
  advance(time: number): void {
    checkWhole('a time', time);
    this.#checkIdle('advance', 'a process waits with `await bench.delay(time)`');
    this.#circuit.time += time;
    this.#circuit.sample();
  }

  /**
   * The value of a signal, by name or dotted path; negative for a negative `sint`. A struct is an object, an array a
   * list, and an enum a name. Throws if a bit is unknown.
   */
  get<K extends keyof Readable<P> & string>(name: K): Readable<P>[K];
  get(name: string): unknown {
    return this.#circuit.accessors.getter(name)();
  }

  /** The bits of a signal as `0`, `1`, `x` and `z`, most significant first. */
  bits(name: string): string {
    return this.#circuit.accessors.signal(name).bits();
  }

  /** A handle for any named signal, by name or dotted path. It is the quickest way to read and set in a loop. */
  signal(path: string): SignalHandle {
    return new AccessorHandle(this.#circuit, path);
  }

  /** A handle for a memory, by name or dotted path. For composite words, give their `PlainOf` type as `Word`. */
  memory<Word = bigint>(path: string): MemoryHandle<Word>;
  memory(path: string): MemoryHandle<unknown> {
    return memoryHandle(this.#circuit, path);
  }

  /**
   * Runs the clocks until an async process returns, and gives its result. An error in any process, a failed assertion,
   * a deadlock and a timeout all reject. Processes may await only the bench and each other.
   */
  async run<T>(process: (bench: Bench<P>) => Promise<T>, options: RunOptions = {}): Promise<T> {
    checkFunction('a process', process);
    this.#checkIdle('run', 'await that run, or start a process in it with `bench.fork`');
    const scheduler = new Scheduler(this.#circuit, options);
    return scheduler.run(() => process(new Bench(scheduler)));
  }

  /** Keeps inputs, registers, memories, models, the time and the cycle count. */
  snapshot(): Snapshot {
    this.#checkIdle('snapshot', 'a snapshot cannot hold processes, so take it between runs');
    const snapshot = Object.freeze({ time: this.time, cycle: this.cycle });
    this.#snapshots.set(snapshot, this.#circuit.save());
    return snapshot;
  }

  /** Goes back to a snapshot of this simulator, any number of times. Traces go on from the time that they had reached. */
  restore(snapshot: Snapshot): void {
    this.#checkIdle('restore', 'restore between runs');
    (this.#snapshots.get(snapshot) ?? refuse('`restore` takes a snapshot of this same simulator'))();
  }

  /** Gives `write` a VCD file in pieces, from now until `close`, which writes the last. */
  vcd(write: (text: string) => void, options?: VcdOptions): { close(): void } {
    checkFunction('the first argument of `vcd`', write);
    const writer = this.#circuit.attach(new VcdWriter(this.#circuit, write, options));
    return {
      close: () => {
        this.#circuit.detach(writer);
        writer.close();
      },
    };
  }

  /** Records signals from now on, by default the ports, to be drawn as text. */
  waveform(names?: readonly string[]): { toString(): string } {
    return this.#circuit.attach(new Waveform(this.#circuit, names));
  }

  /** Counts from now on how often the bits of each named signal change. */
  toggles(): { counts(): Map<string, number> } {
    return this.#circuit.attach(new Toggles(this.#circuit));
  }

  #checkIdle(method: string, help: string): void {
    if (this.#circuit.pending) refuse(`\`${method}\` cannot be called during a run`, help);
  }
}
