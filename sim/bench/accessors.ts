/**
 * Reads and writes signals by name. Each name is looked up once, and later accesses to a narrow signal allocate no
 * memory.
 */

import type { Violation } from '../../flat/hierarchy.js';
import { findProbe, findValue, nameOf, type Probe, type Scope } from '../../flat/hierarchy.js';
import { shapeOf, signalsOf } from '../../ir/language/shapes.js';
import type { RtlSignal } from '../../ir/signal.js';
import { suggest } from '../../ir/support/suggest.js';
import type { Engine, Levels } from '../engine.js';
import { formatLevels } from '../levels.js';
import { checkName, refuse } from './misuse.js';
import { knownNumber, plainOf } from './values.js';

const numberBits = 32;

const isSettable = ({ direction }: RtlSignal): boolean => direction === 'input' || direction === 'inout';

/** One signal of a running design. */
export class Accessor {
  readonly narrow: boolean;
  /** The bits as an unsigned number, or `NaN`. For a narrow signal only. */
  readonly unsigned: () => number;
  readonly #engine: Engine;
  /** How many values the signal has, and the lowest of them. */
  readonly #span: number;
  readonly #lowest: number;
  #writer: ReturnType<Engine['numberWriter']> | undefined;
  #ticker: ReturnType<Engine['ticker']> | undefined;

  constructor(
    engine: Engine,
    readonly probe: Probe,
    readonly name: string,
    /** Whether it is a clock input, whose fall ends a cycle. */
    readonly isClock: boolean,
  ) {
    const { width, type } = probe.signal;
    this.#engine = engine;
    this.narrow = width <= numberBits;
    this.unsigned = this.narrow
      ? engine.numberReader(probe)
      : () => refuse(`\`${name}\` has ${width} bits, and a number is read from at most 32`, 'use `bigint()`');
    this.#span = 2 ** width;
    this.#lowest = type.signed && width > 0 ? -this.#span / 2 : 0;
  }

  number(): number {
    const bits = this.unsigned();
    if (bits < this.#span + this.#lowest) return bits;
    return Number.isNaN(bits) ? Number(this.#read()) : bits - this.#span;
  }

  bigint(): bigint {
    return this.narrow ? BigInt(this.number()) : this.#read();
  }

  bits(): string {
    return formatLevels(this.levels(), this.probe.signal.width);
  }

  levels(): Levels {
    return this.#engine.read(this.probe);
  }

  /** The bits for {@link write}, or -1 if the value must go through `levelsOf`, which also reports a wrong value. */
  quickBits(given: unknown): number {
    const value = typeof given === 'bigint' || typeof given === 'boolean' ? Number(given) : given;
    if (!this.narrow || typeof value !== 'number' || !Number.isInteger(value)) return -1;
    if (value < this.#lowest || value >= this.#lowest + this.#span) return -1;
    return value < 0 ? value + this.#span : value;
  }

  write(bits: number): Violation | undefined {
    this.#writer ??= this.#engine.numberWriter(this.probe);
    return this.#writer(bits);
  }

  tick(cycles: number): ReturnType<ReturnType<Engine['ticker']>> {
    this.#ticker ??= this.#engine.ticker(this.probe.signal);
    return this.#ticker(cycles);
  }

  #read(): bigint {
    return knownNumber(this.levels(), this.probe.signal.type, this.name);
  }
}

export class Accessors {
  readonly #signals = new Map<string, Accessor>();
  readonly #inputs = new Map<string, Accessor>();
  readonly #getters = new Map<string, () => unknown>();

  constructor(
    readonly top: Scope,
    readonly engine: Engine,
    readonly clocks: readonly RtlSignal[],
  ) {}

  signal(path: string): Accessor {
    const existing = this.#signals.get(path);
    if (existing) return existing;
    const probe = findProbe(this.top, checkName(path));
    const accessor = new Accessor(this.engine, probe, path, !probe.scope.site && this.clocks.includes(probe.signal));
    this.#signals.set(path, accessor);
    return accessor;
  }

  /** An input or `inout` of the top. */
  input(name: string): Accessor {
    const existing = this.#inputs.get(name);
    if (existing) return existing;
    const { netlist } = this.top;
    const signal = netlist.findSignal(name);
    if (!signal || !isSettable(signal)) {
      const inputs = netlist.ports.filter(isSettable).map((port) => port.name);
      const message = signal
        ? `${signal} is no input of \`${netlist.name}\``
        : `\`${netlist.name}\` has no input \`${name}\``;
      refuse(message, suggest(String(name), inputs));
    }
    const accessor = this.signal(name);
    this.#inputs.set(name, accessor);
    return accessor;
  }

  /** The input of that name, if it has been used before. */
  knownInput(name: string): Accessor | undefined {
    return this.#inputs.get(name);
  }

  /** A function that gives the plain value at a path, which may be that of a struct, enum, union or array. */
  getter(path: string): () => unknown {
    const existing = this.#getters.get(path);
    if (existing) return existing;
    const getter = this.#newGetter(checkName(path));
    this.#getters.set(path, getter);
    return getter;
  }

  #newGetter(path: string): () => unknown {
    const whole = findValue(this.top, path);
    if (!whole) {
      const accessor = this.signal(path);
      return () => accessor.bigint();
    }
    const { scope, value } = whole;
    const leaves = signalsOf(value).map(
      (signal) => new Accessor(this.engine, { scope, signal }, nameOf({ scope, signal }), false),
    );
    return () => {
      const numbers = leaves.map((leaf) => leaf.bigint());
      return plainOf(shapeOf(value), numbers, path);
    };
  }
}
