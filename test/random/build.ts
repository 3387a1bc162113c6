/** Builds the design that a recipe describes, and its stimulus. It uses only the public builder. */
import { concat, type Memory, mux, RtlNetlist, type RtlSignal, uint } from '../../index.js';
import { generator, randomBits } from '../support/differential/random.js';
import type { Case, Vector } from '../support/differential.js';
import { blackBox, models } from './black-box.js';
import type { Bus, Item, ModuleRecipe, Recipe, Register, Statement } from './recipe.js';
import { Timing } from './timing.js';
import { literal, partWidth, pick, sliceOf, Values } from './values.js';

/** The first ports of every module. They come straight from the top. */
const controls = ['clk0', 'clk1', 'rst', 'preset', 'gate'];
/** The next ports, with their widths. A parent passes on the first two, and computes the others. */
const selectors = { address: 5, mode: 3, decoded: 4, clear: 1 };
const vectorCount = 16;

function freshName(name: string, taken: Set<string>): string {
  const fresh = taken.has(name) ? `${name}${taken.size}` : name;
  if (taken.has(fresh)) return freshName(`${fresh}x`, taken);
  taken.add(fresh);
  return fresh;
}

class ModuleBuilder {
  readonly #taken = new Set([...controls, ...Object.keys(selectors), 'echo', 'pad']);
  readonly #values: Values;
  readonly #controls: RtlSignal[];
  readonly #ports: Record<string, RtlSignal>;
  readonly #timing: Timing;
  readonly #targets: { signal: RtlSignal; rank: number }[] = [];
  readonly #memories: Memory[] = [];
  /** What is built once every signal is declared. */
  readonly #deferred: (() => void)[] = [];
  #rank = 0;

  constructor(
    readonly m: RtlNetlist,
    readonly design: Recipe,
    readonly children: readonly (() => RtlNetlist)[],
  ) {
    this.#values = new Values(design.unknowns);
    this.#controls = controls.map((name) => m.input(name));
    const others = Object.entries(selectors).map(([name, width]) => m.input(name, uint(width)));
    this.#ports = Object.fromEntries([...this.#controls, ...others].map((port) => [port.name, port]));
    const show = (item: { name: string; inner: boolean }, value: RtlSignal) => this.#show(item, value, this.#rank - 1);
    const name = (wanted: string) => this.#name(wanted);
    this.#timing = new Timing({ m, design, ports: this.#ports, values: this.#values, name, show });
  }

  build({ first, items, statements }: ModuleRecipe): RtlNetlist {
    this.#item({ kind: 'input', name: 'd', type: first });
    for (const item of items) this.#item(item);
    for (const action of this.#deferred) action();
    this.#body(statements, 1)();
    const { address, decoded } = this.#ports;
    this.m.output('echo', uint(5)).assign(address.add(decoded.resize(5)));
    return this.m;
  }

  #name(name: string): string {
    return freshName(name, this.#taken);
  }

  #declare(item: { name: string; inner: boolean }, type: RtlSignal['type'], options = {}): RtlSignal {
    return this.m[item.inner ? 'sig' : 'output'](this.#name(item.name), type, options);
  }

  #show(from: { name: string; inner: boolean }, value: RtlSignal, rank: number): void {
    const wire = this.#declare(from, value.type);
    wire.assign(value);
    this.#values.add(wire, rank);
  }

  #clock(n: number) {
    return { clk: this.#controls[n % 2], edge: n % 4 < 2 ? 'rising' : 'falling' } as const;
  }

  #isUnknown(n: number): boolean {
    return this.design.unknowns && n % 3 === 1;
  }

  #item(item: Item): void {
    const m = this.m;
    const values = this.#values;
    const rank = this.#rank++;
    const named = (from: { name: string; inner: boolean }, value: RtlSignal) => this.#show(from, value, rank);
    switch (item.kind) {
      case 'input':
        values.add(m.input(this.#name(item.name), item.type), -1);
        break;
      case 'expression':
        named(item, values.any(item.value, rank));
        break;
      case 'wire': {
        const value = values.typed(item.value, item.type, rank);
        const signal = this.#declare(item, item.type, item.n % 2 ? { nopVal: value } : {});
        if (item.n % 2 === 0) signal.assign(value);
        values.add(signal, rank);
        this.#targets.push({ signal, rank });
        break;
      }
      case 'latch': {
        const defVal = this.#isUnknown(item.n) ? undefined : literal(item.n, item.type);
        const latch = m.latch(this.#name(item.name), item.type, { defVal });
        m.if(this.#controls[4], () => latch.assign(values.typed(item.value, item.type, rank)));
        named(item, latch);
        break;
      }
      case 'register':
        this.#register(item, rank);
        break;
      case 'memory': {
        const word = (at: number) => (this.#isUnknown(item.n + at) ? undefined : literal(item.n * at, item.type));
        const init = Array.from({ length: item.depth }, (_, at) => word(at + 1));
        const memory = m.memory(this.#name(item.name), item.type, item.depth, { init });
        this.#memories.push(memory);
        for (const { address, timing, clock, enable } of item.reads) {
          const at = values.index(address, item.n, rank);
          const enabled = enable ? values.bit(enable, rank) : undefined;
          if (timing === 'async') named(item, memory.read(at));
          else {
            const data = memory.read(at, { ...this.#clock(clock), collision: timing, enable: enabled });
            named(item, this.design.unknowns ? data : this.#onceLoaded(data, clock, enabled));
          }
        }
        break;
      }
      case 'decoder':
        this.#timing.decoder(item);
        break;
      case 'decoded latch':
        this.#timing.latch(item);
        break;
      case 'divided clock':
      case 'decoded clock':
      case 'gated clock':
      case 'decoded reset':
        this.#timing.register(item, rank);
        break;
      case 'bus':
        this.#bus(item, rank);
        break;
      case 'black box': {
        const type = uint(Math.max(1, item.type.width));
        // A model reads `x` as 0, and answers only after the design has settled.
        const source = this.design.unknowns || this.design.crossing ? this.#timing.remote : values;
        // Yosys JSON leaves out an open port, which the model would then miss.
        const y = m.sig(this.#name('boxed'), type, { attributes: { keep: true } });
        const parameters = { W: type.width, STEP: item.n % 2 };
        m.instance(
          this.#name(item.name),
          blackBox(type.width),
          { a: source.typed(item.value, type, rank), y },
          { parameters },
        );
        named(item, y);
        break;
      }
      case 'instance':
        if (this.children.length > 0) this.#instance(item, rank);
    }
  }

  /**
   * At most one driver is on at a time. Later items read an internal bus, so it has a pull-up or a pull-down, or is always
   * driven. A bus that is a port may float.
   */
  #bus(item: Bus, rank: number): void {
    const m = this.m;
    const values = this.#values;
    const { n } = item;
    const type = uint(Math.max(1, item.type.width));
    const port = n % 3 === 0 && !m.findSignal('pad');
    const bus = port ? m.inout('pad', type) : m.sig(this.#name(item.name), type, { pull: this.#pull(n) });
    const select = (this.design.unknowns ? this.#timing.remote : values).typed(item.select, uint(2), rank);
    for (const [at, value] of item.values.entries()) {
      const place = at === 1 && (port || bus.pull) ? sliceOf(bus, n) : bus;
      m.if(select.eq(at), () => place.drive(values.typed(value, place.type, rank)));
    }
    if (port) return;
    if (!bus.pull) bus.drive(literal(n, type), select.ge(item.values.length));
    this.#show(item, bus, rank);
  }

  #pull(n: number): 'up' | 'down' | undefined {
    return this.design.pulls ? pick(['up', 'down'] as const, n) : undefined;
  }

  /** Hides the `x` that a synchronous read port holds until its first load. */
  #onceLoaded(data: RtlSignal, clock: number, enable: RtlSignal | undefined): RtlSignal {
    const loaded = this.m.sig(this.#name('loaded'), uint(1), { ...this.#clock(clock), defVal: 0 });
    this.m.if(enable ?? true, () => loaded.assign(1));
    return mux(loaded, data, 0);
  }

  #register(item: Register, rank: number): void {
    const { type, value, syncRst, async } = item;
    const signal = this.#declare(item, type, {
      ...this.#clock(item.clock),
      defVal: this.#isUnknown(item.defVal) ? undefined : literal(item.defVal, type),
      resetVal: literal(item.resetVal ?? item.defVal, type),
      resetActive: item.activeLow ? 'low' : 'high',
      syncRst: syncRst ? this.#values.bit(syncRst, rank) : undefined,
      asyncRst: async === 'reset' || async === 'both' ? this.#controls[2] : undefined,
      asyncSet: async === 'set' || async === 'both' ? this.#controls[3] : undefined,
    });
    this.#values.add(signal, -1);
    if (!this.design.unknowns) this.#timing.local.add(signal, -1);
    if (item.early && signal.isRegister()) this.#values.add(signal.next, rank);
    const limit = item.early ? rank : Number.POSITIVE_INFINITY;
    this.#targets.push({ signal, rank: limit });
    if (value) this.#deferred.push(() => signal.assign(this.#values.typed(value, type, limit)));
  }

  #instance(item: Item & { kind: 'instance' }, rank: number): void {
    const child = pick(this.children, item.module)();
    const clocks = [item.clocks % 2, this.design.coincident ? item.clocks >> 1 : 1 - (item.clocks % 2)];
    const { remote } = this.#timing;
    const later: (() => void)[] = [];
    const connections = child.ports.map((port, at): [string, RtlSignal] => {
      if (at < controls.length) return [port.name, this.#controls[clocks[at] ?? at]];
      if (port.name === 'address' || port.name === 'mode') return [port.name, this.#ports[port.name]];
      if (port.name === 'decoded') return [port.name, remote.typed(pick(item.inputs, at), port.type, 0)];
      if (port.name === 'clear') return [port.name, this.#timing.childReset(pick(item.inputs, at))];
      if (port.direction === 'inout') {
        const pull = this.#pull(item.module);
        if (!pull) return [port.name, this.m.inout(this.#name('pin'), port.type)];
        const bus = this.m.sig(this.#name('line'), port.type, { pull });
        later.push(() => this.#show({ name: 'line', inner: false }, bus, rank));
        return [port.name, bus];
      }
      if (port.direction === 'input') return [port.name, this.#values.typed(pick(item.inputs, at), port.type, rank)];
      const wire = this.#declare({ name: port.name, inner: (item.module + at) % 3 === 1 }, port.type);
      if (port.name === 'echo') remote.add(wire, -1);
      else later.push(() => this.#values.add(wire, rank));
      return [port.name, wire];
    });
    this.m.instance(this.#name(item.name), child, Object.fromEntries(connections));
    for (const action of later) action();
  }

  /** The statements assign only to signals of rank `floor` or higher, because their conditions read the lower ranks. */
  #body(statements: readonly Statement[], floor: number): () => void {
    return () => {
      for (const statement of statements) this.#statement(statement, floor);
    };
  }

  #statement(statement: Statement, outer: number): void {
    const m = this.m;
    const values = this.#values;
    if (statement.kind !== 'if' && statement.kind !== 'switch') {
      this.#assign(statement, outer);
      return;
    }
    const floor = Math.max(outer, statement.floor % this.#rank);
    const otherwise = this.#body(statement.otherwise, floor);
    if (statement.kind === 'if') {
      const [first, ...rest] = statement.branches.map(
        ({ condition, body }) => [values.bit(condition, floor), this.#body(body, floor)] as const,
      );
      rest.reduce((chain, branch) => chain.elseIf(...branch), m.if(...first)).else(otherwise);
      return;
    }
    const subject = values.index(statement.subject, statement.floor, floor);
    const label = (n: number): string | bigint => {
      const below = generator(n);
      if (n % 3 !== 1 || subject.width === 0) return randomBits(subject.width, below);
      return Array.from({ length: subject.width }, (_, at) => (at < subject.width - 4 ? '?' : '01?'[below(3)])).join(
        '',
      );
    };
    const cases = m.switch(subject);
    for (const { labels, body } of statement.cases) cases.case(labels.map(label), this.#body(body, floor));
    cases.default(otherwise);
  }

  #assign(statement: Statement & { target: number }, floor: number): void {
    const values = this.#values;
    const { n, value } = statement;
    if (statement.kind === 'write' && this.#memories.length > 0) {
      const memory = pick(this.#memories, statement.target);
      const limit = Number.POSITIVE_INFINITY;
      const { width } = memory.type;
      const lanes = 1 + (n % 3);
      const laneWidth = Math.ceil(width / lanes);
      const masked = lanes > 1 && width > 1;
      memory.write(values.index(statement.index, n, limit), values.typed(value, memory.type, limit), {
        // Nothing says which of two clocks wins when they write one word at one instant.
        ...this.#clock(n % 5 === 4 ? (n >> 3) & (this.design.coincident ? 2 : 3) : 0),
        ...(masked && {
          laneWidth,
          mask: values.typed({ op: 'signal', n }, uint(Math.ceil(width / laneWidth)), limit),
        }),
      });
      return;
    }
    const targets = this.#targets.filter(({ rank }) => rank >= floor);
    if (targets.length === 0) return;
    const { signal, rank } = pick(targets, statement.target);
    const other = pick(targets, n);
    let view = signal;
    let limit = rank;
    if (statement.kind === 'slice') view = sliceOf(signal, n);
    else if (statement.kind === 'pair' && other.signal !== signal) {
      view = concat(sliceOf(signal, n), other.signal);
      limit = Math.min(rank, other.rank);
    } else if (statement.kind === 'dynamic' && signal.width > 0) {
      const index = values.index(statement.index, n, rank);
      const vector = n % 5 === 4 && signal.width <= 8 ? sliceOf(signal, n) : signal;
      if (!index.constant) view = vector.part(index, partWidth(vector, n));
    }
    view.assign(values.typed(value, view.type, limit));
  }
}

/** A vector changes either the data and then a clock, or only the gate of the latches. The gate would race with data. */
function vectorsFor(top: RtlNetlist, { stimulus, coincident }: Recipe): Vector[] {
  const below = generator(stimulus);
  const data = top.ports.slice(controls.length).filter(({ direction, width }) => direction === 'input' && width > 0);
  const levels = { clk0: 0, clk1: 0, gate: 0 };
  const toggled = (name: keyof typeof levels) => {
    levels[name] ^= 1;
    return [name, levels[name]];
  };
  const resting = below(4) === 0 ? 1 : 0;
  return Array.from({ length: vectorCount }, (_, at) => {
    if (at > 0 && below(8) === 0) return { set: Object.fromEntries([toggled('gate')]) };
    const clocks = coincident && below(3) === 0 ? (['clk0', 'clk1'] as const) : ([below(4) ? 'clk0' : 'clk1'] as const);
    const changes = [
      ...data.map(({ name, width }) => [name, randomBits(width, below).toString(2).padStart(width, '0')]),
      [below(2) ? 'rst' : 'preset', below(6) === 0 ? 1 - resting : resting],
      ...clocks.map(toggled),
    ];
    return { set: Object.fromEntries(changes) };
  });
}

export function caseOf(recipe: Recipe, name: string): Case {
  const taken = new Set<string>();
  const modules: (() => RtlNetlist)[] = [];
  for (const module of [...recipe.children, recipe.top]) {
    const children = [...modules];
    let built: RtlNetlist | undefined;
    modules.push(() => {
      built ??= new ModuleBuilder(new RtlNetlist(freshName(module.name, taken)), recipe, children).build(module);
      return built;
    });
  }
  const netlist = modules[recipe.children.length]();
  const options = {
    lints: { warnings: 'allow', 'multiple-drivers': 'allow' },
    optimize: recipe.flow !== 'plain',
    flatten: recipe.flow === 'flattened',
  } as const;
  return { name, netlist, vectors: vectorsFor(netlist, recipe), options, models };
}
