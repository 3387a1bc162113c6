/**
 * Describes a design as a transition system: state variables, an expression for the next value of each, and an
 * expression for each output. The expressions may still contain `x`. Each word of a writable memory becomes a variable.
 */

import type { FlatDesign, FlatMemory } from '../../flat/flatten.js';
import { nameOf, pathOf, prefixOf, type Scope } from '../../flat/hierarchy.js';
import { anyPending, Rounds, type Update, withResets } from '../../flat/rounds.js';
import { type Bits, unknownBits, zeroBits } from '../../ir/core/bits.js';
import type { Clock } from '../../ir/core/cells.js';
import type { SignalMap } from '../../ir/core/nodes.js';
import type { Undefined } from '../../ir/core/operators.js';
import { bitsToCount } from '../../ir/core/types.js';
import { always, both, inverse } from '../../ir/logic/conditions.js';
import { cast, compare, constantLike, rebuild, reduce, select, slice, splice } from '../../ir/logic/expressions.js';
import type { RtlSignal } from '../../ir/signal.js';
import { operandsOf, postOrder, reachable, stronglyConnected } from '../../ir/support/walk.js';

/** Why a proof cannot be tried or finished. */
export class Undecided extends Error {}

export interface Variable {
  /** The path of the vector that it is, or is a piece of, from bit `offset` up. Empty if it has no name. */
  readonly name: string;
  readonly offset: number;
  readonly wire: RtlSignal;
  readonly initial: Bits;
  readonly next: RtlSignal;
}

/** Memories become registers, so only small ones can take part. */
const mostWritableBits = 2 ** 15;
const mostWords = 2 ** 14;

export class System {
  readonly variables: Variable[] = [];
  /** By path: the inputs of the top, and the outputs of black boxes. */
  readonly inputs = new Map<string, RtlSignal>();
  /** By path: the outputs of the top, the inputs of black boxes, and which of their bits float. */
  readonly outputs = new Map<string, RtlSignal>();
  /** Each clock edge that a register or memory acts on. */
  readonly clocks: Clock[] = [];
  /** Each path to a black box, with what it is an instance of. */
  readonly blackBoxes: string[] = [];
  readonly rounds: Rounds;
  /** 1 while another round is needed: a latch has yet to change, or a clock or reset differs from its sample. */
  busy: RtlSignal = inverse(always());
  readonly #images = new Map<RtlSignal, RtlSignal>();
  readonly #seen = new Set<RtlSignal>();
  readonly #words = new Map<FlatMemory, RtlSignal[]>();

  constructor(
    readonly design: FlatDesign,
    readonly scopes: readonly Scope[],
  ) {
    this.rounds = new Rounds(design.netlist, ({ target, value }) => {
      this.variables.push({ name: '', offset: 0, wire: target, initial: zeroBits, next: value });
    });
    // A solver ignores all inputs for which a loop has no solution, so a proof would mean nothing.
    const roots = design.netlist.signals.filter(({ operator }) => !operator);
    const loop = stronglyConnected(roots, this.#inputsOf).find(
      (each) => each.length > 1 || this.#inputsOf(each[0]).includes(each[0]),
    );
    if (loop)
      throw new Undecided(`\`${scopes[0].netlist.name}\` has a combinational loop, at least between whole vectors`);
    for (const memories of design.memories) for (const memory of memories.values()) this.#declareWords(memory);
    for (const scope of scopes) if (!scope.site || scope.netlist.blackBox) this.#addPorts(scope);
    const writes = [...this.#words.keys()].flatMap((memory) => memory.writes);
    for (const { clock } of [...design.registers, ...writes])
      this.clocks.push({ signal: this.#of(clock.signal), edge: clock.edge });
  }

  /** Whether anything but a clock edge can change the state. */
  get isLevelSensitive(): boolean {
    return this.design.latches.length > 0 || this.design.registers.some(({ asyncResets }) => asyncResets.length > 0);
  }

  /** Whether a clock, a reset or a latch depends on state, so that one change of the inputs can take several rounds. */
  get ripples(): boolean {
    const inputs = new Set(this.inputs.values());
    const resets = this.design.registers.flatMap(({ asyncResets }) =>
      asyncResets.map(({ active }) => this.#of(active)),
    );
    const behind = reachable([...this.clocks.map(({ signal }) => signal), ...resets], operandsOf);
    return (
      this.design.latches.length > 0 ||
      [...behind].some((each) => !each.operator && !each.constant && !inputs.has(each))
    );
  }

  /** Whether an input reaches an output or the data of some state. */
  readsAsData(input: string): boolean {
    const writes = [...this.#words.keys()].flatMap((memory) => memory.writes);
    const data = [
      ...this.design.registers.map(({ next }) => next),
      ...writes.flatMap(({ enable, address, data }) => [enable, address, data]),
    ];
    const behind = reachable([...this.outputs.values(), ...data.map(this.#of)], operandsOf);
    const wire = this.inputs.get(input);
    return wire !== undefined && behind.has(wire);
  }

  /** Works out `next` for each variable. One step is a whole cycle of the one clock, or else one round of the simulator. */
  build(step: 'cycle' | 'round'): void {
    const { rounds } = this;
    const fires = ({ signal, edge }: Clock): RtlSignal =>
      step === 'cycle' ? always() : rounds.fires({ signal: this.#of(signal), edge });
    for (const { state, next, initial, clock, asyncResets } of this.design.registers) {
      const clocked = select(fires(clock), this.#of(next), state);
      const resets = asyncResets.map(({ active, value }) => ({ active: this.#of(active), value }));
      // With a sample, a change of the reset is pending for one round, in which the register follows it.
      for (const { active } of resets) rounds.sampled(active);
      this.#addVariable(state, initial, withResets(resets, clocked));
    }
    const latches: Update[] = [];
    for (const { state, next, initial } of this.design.latches) {
      latches.push({ target: state, value: this.#of(next) });
      this.#addVariable(state, initial, this.#of(next));
    }
    for (const [memory, words] of this.#words) if (memory.writes.length > 0) this.#addWrites(memory, words, fires);
    this.busy = anyPending([...latches, ...rounds.samples]);
  }

  readonly #inputsOf = (signal: RtlSignal): readonly RtlSignal[] => this.design.inputsOf(signal);

  /** An expression over inputs and variables alone. */
  readonly #of: SignalMap = (signal) => {
    if (!this.#seen.has(signal))
      postOrder([signal], this.#inputsOf, (each) => this.#images.set(each, this.#expand(each)), this.#seen);
    return this.#images.get(signal) ?? signal;
  };

  #expand(signal: RtlSignal): RtlSignal {
    const inputs = this.#inputsOf(signal).map(this.#of);
    const read = this.design.reads.get(signal);
    if (read) return this.#read(read.memory, inputs[0], read.undefinedAs);
    return signal.operator ? rebuild(signal.operator, inputs) : (inputs[0] ?? signal);
  }

  #addPorts(scope: Scope): void {
    const { site, netlist } = scope;
    const path = prefixOf(scope);
    const parameters = JSON.stringify([...(site?.instance.parameters ?? [])].sort(), (_, value) =>
      typeof value === 'bigint' ? String(value) : value,
    );
    if (site) this.blackBoxes.push(`${path} ${netlist.name} ${parameters}`);
    for (const port of netlist.ports.filter(({ width }) => width > 0)) {
      const name = path + port.name;
      const wire = this.design.wireFor({ scope, signal: port });
      const stimulus = this.design.stimuli.get(wire);
      if (stimulus) this.inputs.set(name, stimulus.value);
      if (stimulus?.enabled) this.inputs.set(`${name} driven`, stimulus.enabled);
      if (stimulus && !stimulus.enabled) continue;
      this.outputs.set(name, cast(this.#of(wire), false));
      this.outputs.set(
        `${name} floating`,
        this.#of(this.design.floating.get(wire) ?? constantLike(cast(wire, false), 0n)),
      );
    }
  }

  #addVariable(wire: RtlSignal, initial: Bits, next: RtlSignal): void {
    const probe = this.design.probes.get(wire);
    const { name, pieceOf } = probe?.signal.declaration ?? {};
    this.variables.push({
      name: probe && (name || pieceOf) ? nameOf(probe) : '',
      offset: pieceOf?.offset ?? 0,
      wire,
      initial,
      next,
    });
  }

  #declareWords(flat: FlatMemory): void {
    const { memory, writes } = flat;
    const { name, type, depth } = memory;
    const { netlist } = this.design;
    if (depth > mostWords || (writes.length > 0 && depth * type.width > mostWritableBits)) {
      throw new Undecided(
        `the memory \`${name}\`, with ${depth} words of ${type.width} bits, is too large for a proof`,
      );
    }
    const word = (_: unknown, at: number): RtlSignal =>
      writes.length > 0 ? netlist.addWire(type) : netlist.constantOf(type, memory.initialWord(at));
    this.#words.set(flat, Array.from({ length: depth }, word));
  }

  #read(flat: FlatMemory, address: RtlSignal, undefinedAs: Undefined): RtlSignal {
    const { type, depth } = flat.memory;
    const outside = this.design.netlist.constantOf(type, undefinedAs === 'x' ? unknownBits(type.width) : zeroBits);
    const bits = Math.min(address.width, bitsToCount(depth));
    const among = (first: number, levels: number): RtlSignal => {
      if (levels === 0 || first >= depth) return this.#words.get(flat)?.[first] ?? outside;
      const [high, low] = [among(first + 2 ** (levels - 1), levels - 1), among(first, levels - 1)];
      return high === low ? low : select(slice(address, levels - 1, 1), high, low);
    };
    return select(reduce('reduceOr', slice(address, bits, address.width - bits)), outside, among(0, bits));
  }

  #addWrites(flat: FlatMemory, words: readonly RtlSignal[], fires: (clock: Clock) => RtlSignal): void {
    const { memory, writes } = flat;
    const scope = this.scopes[this.design.memories.findIndex((each) => each.get(memory) === flat)];
    for (const [at, wire] of words.entries()) {
      const next = writes.reduce((word, write) => {
        const address = this.#of(write.address);
        const data = this.#of(write.data);
        if (at >= 2 ** address.width) return word;
        const hit = both(
          both(fires(write.clock), this.#of(write.enable)),
          compare('eq', address, constantLike(address, BigInt(at))),
        );
        return select(hit, splice(word, write.offset, data), word);
      }, wire);
      this.variables.push({
        name: `${[...pathOf(scope), memory.name].join('.')}[${at}]`,
        offset: 0,
        wire,
        initial: memory.initialWord(at),
        next,
      });
    }
  }
}
