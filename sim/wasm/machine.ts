/**
 * Lists what a clock round must do, as groups of loads: one group for each clock edge, and others for sampling,
 * asynchronous resets, latches, combinational loops and assertions. The rules come from `flat/rounds.ts`. `program.ts`
 * compiles the groups and decides when each one runs.
 */

import type { FlatMemory, Write } from '../../flat/flatten.js';
import { anyPending, Rounds, withResets } from '../../flat/rounds.js';
import type { Clock } from '../../ir/core/cells.js';
import { inverse } from '../../ir/logic/conditions.js';
import { cast, combine, compare, constantLike, select } from '../../ir/logic/expressions.js';
import type { RtlSignal } from '../../ir/signal.js';
import { groupBy } from '../../ir/support/collections.js';
import type { Column } from './layout.js';
import type { Load } from './partition.js';
import { field, type Words, widthOf, wordBits } from './wide.js';
import type { WordGraph } from './words.js';

/** What happens on one edge of one clock. */
export interface Domain {
  readonly clock: RtlSignal;
  readonly rising: boolean;
  /** 1 in the round in which the edge happens. */
  readonly fired: RtlSignal;
  readonly loads: Load[];
  /** Holds one more than the index of an assertion that failed. */
  failure?: RtlSignal;
  writes: boolean;
}

/** A memory write that a domain has recorded. It is applied after every domain has read the memory. */
export interface PendingWrite {
  readonly enable: RtlSignal;
  readonly index: RtlSignal;
  /** Each value goes to the bits of its column's element from `offset` up. */
  readonly parts: readonly { readonly column: Column; readonly value: RtlSignal; readonly offset: number }[];
}

/** Loads that repeat until `changed` is 0. */
export interface Settling {
  readonly loads: readonly Load[];
  readonly changed: RtlSignal;
}

/**
 * The wires on loops are updated in at most this many groups, with neighbouring wires in different groups. The number
 * is limited because each group computes again the logic that it shares with the others.
 */
const mostLoopGroups = 64;

export class Machine {
  readonly domains: Domain[] = [];
  readonly writes: PendingWrite[] = [];
  /** The conditions of the asynchronous resets. */
  readonly resets: readonly RtlSignal[];
  /** Applies the asynchronous resets, as they were last sampled. */
  readonly resetting: Load[] = [];
  /** Samples the clocks and resets, and sets `resetChanged`, `triggered` and each domain's `fired`. */
  readonly sampling: Load[] = [];
  /** 1 in a round in which an asynchronous reset has changed. */
  readonly resetChanged: RtlSignal;
  /** 1 in a round in which an asynchronous reset has changed or an edge fires. */
  readonly triggered: RtlSignal;
  readonly rounds: Rounds;
  readonly latches: Settling | undefined;
  /** Run these one after another. Two gates that feed each other would oscillate if they were updated at once. */
  readonly loops: readonly Settling[];
  /** Sets `failure` to one more than the index of an assertion that does not hold, or to 0. */
  readonly checking: Load[];
  readonly failure: RtlSignal;
  readonly #graph: WordGraph;
  readonly #domains = new Map<string, Domain>();

  constructor(graph: WordGraph) {
    const { design } = graph;
    this.#graph = graph;
    this.resetChanged = graph.newWord(1);
    this.triggered = graph.newWord(1);
    this.rounds = new Rounds(design.netlist, (sample) => this.sampling.push(sample));
    this.failure = graph.newWord(32);
    const resets = new Set<RtlSignal>();
    for (const { state, next, clock, asyncResets } of design.registers) {
      this.#domain(clock).loads.push(...this.#loads(graph.of(state), graph.of(next)));
      for (const { active } of asyncResets) resets.add(graph.of(active)[0]);
      for (const [index, target] of asyncResets.length > 0 ? graph.of(state).entries() : []) {
        // This runs after sampling and after other state has changed, so only the samples hold this round's levels.
        const rules = asyncResets.map(({ active, value }) => ({
          active: this.rounds.sampled(graph.of(active)[0]),
          value: graph.of(value)[index],
        }));
        this.resetting.push({ target, value: withResets(rules, target) });
      }
    }
    this.resets = [...resets];
    for (const memories of design.memories)
      for (const memory of memories.values()) for (const write of memory.writes) this.#addWrite(memory, write);
    this.checking = this.#addAssertions();
    this.latches = this.#settling(
      design.latches.flatMap(({ state, next }) => this.#loads(graph.of(state), graph.of(next))),
    );
    const groups = groupBy([...graph.looped].entries(), ([index]) => index % mostLoopGroups);
    this.loops = groups.flatMap(
      (wires) => this.#settling(wires.flatMap(([, wire]) => this.#loads(graph.of(wire), graph.valueOf(wire)))) ?? [],
    );
    this.#addFlags();
  }

  #loads(targets: Words, values: Words): Load[] {
    return targets.map((target, index) => ({ target, value: values[index] }));
  }

  domainOf(clock: RtlSignal, rising: boolean): Domain | undefined {
    return this.#domains.get(`${clock.id} ${rising}`);
  }

  #domain({ signal, edge }: Clock): Domain {
    const [given] = this.#graph.of(signal);
    const clock = given.operator?.op === 'not' ? inverse(given) : given;
    const rising = (edge === 'rising') === (clock === given);
    const existing = this.domainOf(clock, rising);
    if (existing) return existing;
    const domain: Domain = { clock, rising, fired: this.#graph.newWord(1), loads: [], writes: false };
    this.#domains.set(`${clock.id} ${rising}`, domain);
    this.domains.push(domain);
    return domain;
  }

  #addWrite(memory: FlatMemory, write: Write): void {
    const graph = this.#graph;
    const domain = this.#domain(write.clock);
    const [enabled] = graph.of(write.enable);
    const data = graph.of(write.data);
    const noted = (value: RtlSignal): RtlSignal => {
      const target = graph.newWord(value.width);
      domain.loads.push({ target, value: select(enabled, cast(value, false), target) });
      return target;
    };
    const parts = graph.columnsOf(memory).flatMap((column, at) => {
      const start = at * wordBits;
      const [low, end] = [Math.max(write.offset, start), Math.min(write.offset + widthOf(data), start + column.width)];
      return low < end
        ? [{ column, value: noted(field(data, low - write.offset, end - low)[0]), offset: low - start }]
        : [];
    });
    domain.writes = true;
    this.writes.push({
      enable: noted(constantLike(enabled, 1n)),
      index: noted(graph.indexInto(memory, graph.of(write.address))),
      parts,
    });
  }

  #addAssertions(): Load[] {
    const graph = this.#graph;
    const chains = new Map<Domain | undefined, RtlSignal>();
    for (const [index, { holds, clock }] of [...graph.design.assertions.entries()].reverse()) {
      const domain = clock && this.#domain(clock);
      if (domain) domain.failure ??= graph.newWord(32);
      const rest = chains.get(domain) ?? domain?.failure ?? constantLike(this.failure, 0n);
      chains.set(domain, select(graph.of(holds)[0], rest, constantLike(rest, BigInt(index + 1))));
    }
    let first = chains.get(undefined) ?? constantLike(this.failure, 0n);
    const clearing: Load[] = [];
    for (const [domain, value] of chains) {
      if (!domain?.failure) continue;
      const target = domain.failure;
      const none = constantLike(domain.failure, 0n);
      domain.loads.push({ target, value });
      clearing.push({ target, value: none });
      first = select(compare('ne', target, none), target, first);
    }
    return chains.size > 0 ? [{ target: this.failure, value: first }, ...clearing] : [];
  }

  #settling(loads: readonly Load[]): Settling | undefined {
    if (loads.length === 0) return undefined;
    const changed = this.#graph.newWord(1);
    return { loads: [...loads, { target: changed, value: anyPending(loads) }], changed };
  }

  #addFlags(): void {
    const edges = this.domains.map(({ clock, rising, fired }) => {
      const value = this.rounds.fires({ signal: clock, edge: rising ? 'rising' : 'falling' });
      this.sampling.push({ target: fired, value });
      return value;
    });
    const changed = this.rounds.changed(this.resets);
    this.sampling.push(
      { target: this.resetChanged, value: changed },
      { target: this.triggered, value: combine('or', [changed, ...edges]) },
    );
  }
}
