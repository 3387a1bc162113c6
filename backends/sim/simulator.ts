import { numberOf } from '../../ir/bits.js';
import { checkOptions } from '../../ir/builder/declare.js';
import { failAt, spanAt } from '../../ir/diagnostics.js';
import { accept, decode, shapeOf, signalsOf } from '../../ir/language/shapes.js';
import type { Module } from '../../ir/netlist.js';
import { RtlNetlist } from '../../ir/netlist.js';
import { RtlSignal } from '../../ir/signal.js';
import { suggest } from '../../ir/suggest.js';
import { type ClockInputs, findClockInputs } from './clocks.js';
import type { Engine, EngineOptions, Levels, Violation } from './engine.js';
import { findProbe, findValue, nameOf, type Probe, pathOf, type Scope, scopesOf } from './hierarchy.js';
import { Interpreter } from './interpreter/interpreter.js';
import { formatLevels, levelsOf, low } from './levels.js';
import type { Inputs, Readable } from './port-types.js';
import { WasmEngine } from './wasm/engine.js';
import { type Wires, wiresOf } from './wires.js';

export interface SimulatorOptions {
  /**
   * `'wasm'`, the default, compiles the design and is two-state: unknown bits read as 0. `'interpreter'` walks the IR
   * with four-state values.
   */
  readonly engine?: 'wasm' | 'interpreter';
  /** On the `'wasm'` engine, state without a power-up value starts with random bits from this seed, and not at 0. */
  readonly seed?: number;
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

function refuse(message: string, help?: string): never {
  failAt([], 'simulation', message, help);
}

/** A `Map` has no entries of its own, so it would set nothing in silence. */
function isRecord(values: object): boolean {
  return (
    typeof values === 'object' && values !== null && !(Symbol.iterator in values) && !(values instanceof RtlSignal)
  );
}

const isSettable = ({ direction }: RtlSignal): boolean => direction === 'input' || direction === 'inout';

/**
 * Runs a netlist, before or after passes, without changing it. Inputs start at 0 and an `inout` starts released.
 * Misuse, a failed assertion and a loop that never settles all throw a `DesignError`.
 */
export class Simulator<P = unknown> {
  readonly #top: Scope;
  readonly #engine: Engine;
  readonly #clockInputs: ClockInputs;
  readonly #probes = new Map<string, Probe>();
  /** How many cycles have ended, each with the fall of a clock input. */
  #cycle = 0;

  constructor(netlist: Module<P> | RtlNetlist, options: SimulatorOptions = {}) {
    if (!(netlist instanceof RtlNetlist)) refuse('a `Simulator` needs an `RtlNetlist`');
    checkOptions(options, ['engine', 'seed']);
    const { engine = 'wasm', seed } = options;
    if (seed !== undefined && !Number.isSafeInteger(seed)) refuse(`a seed is a whole number, not \`${String(seed)}\``);
    const Chosen = engines.get(engine);
    if (!Chosen) refuse(`there is no engine \`${engine}\``, suggest(String(engine), engines.keys()));
    const scopes = scopesOf(netlist);
    const wires = wiresOf(scopes);
    this.#top = scopes[0];
    this.#clockInputs = findClockInputs(scopes, wires);
    this.#engine = new Chosen(scopes, wires, { seed });
  }

  /**
   * Changes an input and settles the design. A change on a clock input is an edge. A string holds binary digits and
   * `x`, most significant first; `'x'` alone makes every bit unknown, and `'z'` releases an `inout`.
   */
  set<K extends keyof Inputs<P> & string>(name: K, value: Inputs<P>[K]): void;
  /** Changes several inputs at one instant. An edge among them samples the new values of the others. */
  set(values: Readonly<Partial<Inputs<P>>>): void;
  set(target: string | object, value?: unknown): void {
    if (typeof target !== 'string' && !isRecord(target)) {
      refuse('`set` takes a name and a value, or a plain object of values by name');
    }
    const changes = new Map<RtlSignal, Levels>();
    for (const [name, given] of typeof target === 'string' ? [[target, value] as const] : Object.entries(target)) {
      const whole = this.#top.netlist.values.get(name);
      // An enum is a single signal, which takes a code too.
      if (whole && (typeof given === 'string' || typeof given === 'object' || !this.#top.netlist.findSignal(name))) {
        const leaves = accept(shapeOf(whole), given, `\`${name}\``);
        for (const [index, leaf] of signalsOf(whole).entries()) {
          const bits = leaves[index].constant ?? refuse(`\`set\` takes plain values for \`${name}\`, not signals`);
          changes.set(this.#input(leaf.name), { ...bits, floating: 0n });
        }
        continue;
      }
      const port = this.#input(name);
      if (given === undefined) refuse(`\`set\` needs a value for ${port}`);
      changes.set(port, levelsOf(given, port));
    }
    this.#apply(changes);
  }

  /**
   * Runs whole cycles: the clock rises, then falls, and ends low. A clock that is not low falls first. With several
   * clock inputs, name the one to run.
   */
  tick(cycles = 1, clock?: string): void {
    if (!Number.isSafeInteger(cycles) || cycles < 0) {
      const help = typeof cycles === 'string' ? `write \`tick(1, '${cycles}')\`` : undefined;
      refuse(`a number of cycles is a whole number from 0, not \`${String(cycles)}\``, help);
    }
    const port = clock === undefined ? this.#onlyClock() : this.#input(clock);
    if (port && port.width !== 1) {
      refuse(`${port} has ${port.width} bits, so \`tick\` cannot run it as a clock`, 'change its bits with `set`');
    }
    if (cycles === 0) return;
    if (!port) {
      this.#apply(new Map());
      this.#cycle += cycles;
      return;
    }
    const { value, unknown } = this.#levels(port);
    if (value || unknown) this.#apply(new Map([[port, low]]));
    const stop = this.#engine.ticker(port)(cycles);
    this.#cycle += stop?.completed ?? cycles;
    if (stop) this.#report(stop.violation, this.#cycle);
  }

  /** The value of a signal, by name or dotted path; negative for a negative `sint`. A struct is an object,
   * an array a list, and an enum a name. Throws if a bit is unknown. */
  get<K extends keyof Readable<P> & string>(name: K): Readable<P>[K];
  get(name: string): unknown {
    const whole = this.#probes.has(name) ? undefined : findValue(this.#top, this.#checkName(name));
    if (!whole) return this.#number(name, this.#probe(name));
    const { scope, value } = whole;
    return decode(
      shapeOf(value),
      signalsOf(value).map((signal) => this.#number(nameOf({ scope, signal }), { scope, signal })),
    );
  }

  #number(name: string, probe: Probe): bigint {
    const levels = this.#engine.read(probe);
    if (levels.unknown) {
      const help = `\`bits('${name}')\` shows them; a register is unknown until it is reset or loaded, unless it has a \`defVal\``;
      refuse(`\`${name}\` has unknown bits: ${formatLevels(levels, probe.signal.width)}`, help);
    }
    return numberOf(levels.value, probe.signal.type);
  }

  /** The bits of a signal as `0`, `1`, `x` and `z`, most significant first. */
  bits(name: string): string {
    const probe = findProbe(this.#top, this.#checkName(name));
    return formatLevels(this.#engine.read(probe), probe.signal.width);
  }

  #checkName(name: string): string {
    return typeof name === 'string' ? name : refuse(`expected the name of a signal as a string, not ${String(name)}`);
  }

  #probe(name: string): Probe {
    const probe = this.#probes.get(name) ?? findProbe(this.#top, name);
    this.#probes.set(name, probe);
    return probe;
  }

  #levels(port: RtlSignal): Levels {
    return this.#engine.read({ scope: this.#top, signal: port });
  }

  #input(name: string): RtlSignal {
    const { netlist } = this.#top;
    const signal = netlist.findSignal(name);
    if (signal && isSettable(signal)) return signal;
    const inputs = netlist.ports.filter(isSettable).map((port) => port.name);
    const message = signal
      ? `${signal} is no input of \`${netlist.name}\``
      : `\`${netlist.name}\` has no input \`${name}\``;
    refuse(message, suggest(String(name), inputs));
  }

  /** A design without state needs no clock, and the passes may have removed all that its clock drove. */
  #onlyClock(): RtlSignal | undefined {
    const { clocks, stateful } = this.#clockInputs;
    if (clocks.length === 1 || !stateful) return clocks[0];
    const { name } = this.#top.netlist;
    if (clocks.length === 0) {
      refuse(`no input of \`${name}\` clocks a register or a memory`, "name the input to run, as in `tick(1, 'clk')`");
    }
    const help = `name the one to run, as in \`tick(1, '${clocks[0].name}')\``;
    refuse(`\`${name}\` has several inputs that may be its clock: ${clocks.map(String).join(', ')}`, help);
  }

  #apply(changes: ReadonlyMap<RtlSignal, Levels>): void {
    const cycle = this.#cycle;
    const falls = (port: RtlSignal): boolean => changes.get(port)?.value === 0n && this.#levels(port).value === 1n;
    if (this.#clockInputs.clocks.some(falls)) this.#cycle++;
    const violation = this.#engine.set([...changes].map(([signal, levels]) => [{ scope: this.#top, signal }, levels]));
    if (violation) this.#report(violation, cycle);
  }

  #report({ assertion, scope }: Violation, cycle: number): never {
    const where = scope.site ? ` in \`${pathOf(scope).join('.')}\`` : '';
    const message = `an assertion${where} failed in cycle ${cycle}: ${assertion.message}`;
    failAt(spanAt(assertion.location), 'assertion', message);
  }
}
