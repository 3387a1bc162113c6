/**
 * Builds the latches, clocks and resets that are made by logic. They react to glitches, so they read only signals for which
 * rtlc promises that the HDL has none: see "Where simulators would race" in `docs/hdl.md`.
 */
import { concat, type RtlNetlist, type RtlSignal, uint } from '../../index.js';
import type { DecodedLatch, DerivedRegister, Expression, Item, Recipe } from './recipe.js';
import { literal, Values } from './values.js';

/** What {@link Timing} needs from the builder of its module. */
export interface Site {
  readonly m: RtlNetlist;
  readonly design: Recipe;
  /** The ports that every module has. */
  readonly ports: Readonly<Record<string, RtlSignal>>;
  /** All signals of the module. */
  readonly values: Values;
  name(wanted: string): string;
  /** Makes a signal readable by later items, and visible unless the item is an inner one. */
  show(item: { name: string; inner: boolean }, signal: RtlSignal): void;
}

export class Timing {
  /** Inputs of the top, and this module's registers on the top's clocks and resets, and what it computes from those. */
  readonly local = new Values(false);
  /** Functions of the top's inputs alone, computed in any module. */
  readonly remote = new Values(false);
  #counter: RtlSignal | undefined;

  constructor(readonly site: Site) {
    const { address, mode, decoded } = site.ports;
    for (const signal of [address, mode]) this.local.add(signal, -1);
    for (const signal of [decoded, address, mode]) this.remote.add(signal, -1);
  }

  /** It has no reset, so a clock that is made from it has edges only when the main clock does. */
  get counter(): RtlSignal {
    const { m, ports, name } = this.site;
    if (!this.#counter) {
      this.#counter = m.sig(name('counter'), uint(3), { clk: ports.clk0, defVal: 0 });
      this.#counter.assign(this.#counter.add(3));
      this.local.add(this.#counter, -1);
    }
    return this.#counter;
  }

  /** A wire that a process of its own drives, or else a continuous assignment. */
  decoder(item: Item & { kind: 'decoder' }): void {
    const { m, name, show } = this.site;
    const type = uint(1 + (item.n % 5));
    const value = this.local.typed(item.value, type, 0);
    const wire = m.sig(name(item.name), type, { nopVal: literal(item.n, type) });
    if (item.n % 2) m.if(this.local.bit(item.condition, 0), () => wire.assign(value));
    else wire.assign(value);
    this.local.add(wire, -1);
    show(item, wire);
  }

  latch(item: DecodedLatch): void {
    const { m, name, show } = this.site;
    const values = item.remote ? this.remote : this.local;
    const latch = m.latch(name(item.name), item.type, { defVal: literal(item.n, item.type) });
    const [first, ...rest] = item.arms.map(({ condition, value }) => {
      const data = values.typed(value, item.type, 0);
      return [values.bit(condition, 0), () => latch.assign(data)] as const;
    });
    rest.reduce((chain, arm) => chain.elseIf(...arm), m.if(...first));
    // It joins neither set. Logic that reads an open latch together with that latch's inputs has a race of its own.
    show(item, latch);
  }

  register(item: DerivedRegister, rank: number): void {
    const { m, design, ports, values, name, show } = this.site;
    const { type, kind, n } = item;
    const defVal = literal(n, type);
    const reset = kind === 'decoded reset';
    const options = reset ? { clk: ports.clk0, ...this.#resets(item) } : { clk: this.#clock(item) };
    const register = m.sig(name(item.name), type, { ...options, defVal });
    const source = reset || (design.crossing && !design.coincident) ? values : this.remote;
    register.assign(type.width > 0 ? register.not().xor(source.typed(item.value, type, rank)) : register);
    show(item, register);
  }

  #resets({ control, n }: DerivedRegister) {
    const { ports } = this.site;
    const computed = n % 5 === 0 ? ports.clear : this.#named(this.local.bit(control, 0), n);
    if (n % 5 === 1) return { asyncRst: ports.rst.or(computed) };
    if (n % 5 === 2) return { asyncRst: ports.rst, asyncSet: computed };
    return { asyncRst: computed, resetActive: n % 3 ? 'high' : 'low' } as const;
  }

  /** Each starts low and is used on its rising edge, since the first step from `x` counts as an edge in Verilog. */
  #clock({ kind, control, n }: DerivedRegister): RtlSignal {
    const { m, ports, name } = this.site;
    if (kind === 'divided clock') return this.#named(this.counter.bit(n % 3), n);
    if (kind === 'decoded clock') {
      const state = new Values(false);
      state.add(this.counter, -1);
      state.add(this.#named(concat(this.counter.bit(0), this.counter.slice(2, 1)), 1), -1);
      return this.#named(state.bit(control, 0).and(this.counter.ne(0)), n);
    }
    const enable = m.latch(name('enable'), uint(1), { defVal: 0 });
    // The bench's clocks are low from before time 0, so another input has to wake the latch.
    const wanted = this.local.bit(control, 0).xor(ports.gate);
    m.if(ports.clk0.not(), () => enable.assign(wanted));
    return this.#named(ports.clk0.and(enable), n);
  }

  #named(signal: RtlSignal, n: number): RtlSignal {
    return n % 2 ? this.site.m.wire(this.site.name('control'), signal) : signal;
  }

  /** What the module gives a child's `clear`. */
  childReset(expression: Expression): RtlSignal {
    return this.local.bit({ op: 'among', a: expression, n: 3 }, 0);
  }
}
