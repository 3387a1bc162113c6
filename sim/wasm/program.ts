/**
 * Builds the WebAssembly functions that run a design. `round` lets the logic settle, finds the clock edges, and updates
 * all state from the settled values. `step` repeats rounds until nothing changes. `tick` runs whole clock cycles.
 */

import { mask } from '../../ir/core/bits.js';
import type { RtlSignal } from '../../ir/signal.js';
import { operandsOf, reachable } from '../../ir/support/walk.js';
import { Assembly, Code, control, i32, typeFor } from './encoder.js';
import { scaleOf } from './layout.js';
import type { Domain, Machine, PendingWrite, Settling } from './machine.js';
import { callAll, callRoutine, compileRoutine, type Routine } from './routine.js';
import type { WordGraph } from './words.js';

/** What `step` returns, and what a `tick` leaves in `status`. */
export const outcomes = { settled: 0, failed: 1, oscillating: 2 } as const;

/**
 * How many more rounds are allowed than a change needs to ripple through every bit. Then the design counts as
 * oscillating.
 */
const spareRounds = 1000;
const writesPerFunction = 200;

export class Program {
  readonly assembly = new Assembly();
  /** Holds the address of the clock that `tick` is to run. */
  readonly clockAddress: RtlSignal;
  readonly status: RtlSignal;
  /** The inputs that have a `tick` of their own, which is exported as `tick` and the address of the input. */
  readonly directClocks = new Set<RtlSignal>();
  readonly #graph: WordGraph;
  readonly #machine: Machine;
  readonly #domains = new Map<Domain, Routine>();
  readonly #commit: number[] = [];

  constructor(graph: WordGraph, machine: Machine) {
    this.#graph = graph;
    this.#machine = machine;
    this.clockAddress = graph.newWord(32);
    this.status = graph.newWord(32);
    const overwritten = new Set<RtlSignal>();
    const latches = machine.latches && compileRoutine(this.assembly, graph, machine.latches.loads, overwritten);
    for (const domain of machine.domains)
      this.#domains.set(domain, compileRoutine(this.assembly, graph, domain.loads, overwritten));
    for (let at = 0; at < machine.writes.length; at += writesPerFunction) {
      const code = new Code();
      for (const write of machine.writes.slice(at, at + writesPerFunction)) this.#write(code, write);
      this.#commit.push(this.assembly.add(code));
    }
    const step = this.#step(this.#round(latches));
    this.#tick(step);
    for (const clock of this.#findDirectClocks()) this.#directTick(clock, step);
  }

  #get(code: Code, word: RtlSignal): Code {
    return code.constant(i32, 0).load(scaleOf(word), this.#graph.layout.slotOf(word));
  }

  #put(code: Code, word: RtlSignal, value: number): Code {
    return code.constant(i32, 0).constant(i32, value).store(2, this.#graph.layout.slotOf(word));
  }

  #callIf(code: Code, flag: RtlSignal, functions: readonly number[]): void {
    if (functions.length > 0) callAll(this.#get(code, flag).open('if'), functions).end();
  }

  #export(name: string, code: Code): number {
    const index = this.assembly.add(code);
    this.assembly.export(name, index);
    return index;
  }

  #write(code: Code, { enable, index, parts }: PendingWrite): void {
    this.#put(this.#get(code, enable).open('if'), enable, 0);
    for (const { column, value, offset } of parts) {
      const { scale, address, width } = column;
      const element = (): Code => this.#get(code, index).with(i32, 'shl', scale);
      const type = typeFor(width);
      const bytes = Math.log2(value.width / 8);
      element();
      if (value.width === width) this.#get(code, value).store(scale, address);
      else if (Number.isInteger(bytes) && bytes >= 0 && offset % value.width === 0)
        this.#get(code, value).store(bytes, address + offset / 8);
      else {
        element()
          .load(scale, address)
          .with(type, 'and', ~(mask(value.width) << BigInt(offset)));
        this.#get(code, value)
          .convert(typeFor(value.width), type)
          .with(type, 'shl', offset)
          .numeric(type, 'or')
          .store(scale, address);
      }
    }
    code.end();
  }

  /** Repeats `once` while it leaves a 1 on the stack. If that never ends, the function returns `oscillating`. */
  #repeat(code: Code, limit: number, once: () => void): void {
    const count = code.newLocal(i32);
    code.open('block').open('loop');
    once();
    code.numeric(i32, 'eqz').op(control.brIf, 1);
    code.get(count).with(i32, 'add', 1).set(count).get(count).with(i32, 'ltU', limit).op(control.brIf, 0);
    code.constant(i32, outcomes.oscillating).op(control.return).end().end();
  }

  /** Exports `round`, which returns 0 when there was nothing to do. With an argument of 1 it goes round the loops once. */
  #round(latches: Routine | undefined): number {
    const graph = this.#graph;
    const machine = this.#machine;
    const code = new Code(true);
    const { loops } = machine;
    if (loops.length > 0) {
      this.#repeat(
        code,
        loops.reduce((sum, group) => sum + bitsIn(group), spareRounds),
        () => {
          for (const { loads } of loops) callRoutine(code, compileRoutine(this.assembly, graph, loads));
          code.constant(i32, 0);
          for (const { changed } of loops) this.#get(code, changed).numeric(i32, 'or');
          code.get(0).numeric(i32, 'eqz').numeric(i32, 'and');
        },
      );
    }
    callRoutine(code, compileRoutine(this.assembly, graph, machine.sampling));
    if (!latches)
      this.#get(code, machine.triggered).numeric(i32, 'eqz').open('if').constant(i32, 0).op(control.return).end();
    for (const [{ fired }, { prepare }] of this.#domains) this.#callIf(code, fired, prepare);
    if (latches) callRoutine(code, latches);
    for (const [{ fired }, { body }] of this.#domains) this.#callIf(code, fired, body);
    callAll(code, this.#commit);
    const { prepare, body } = compileRoutine(this.assembly, graph, machine.resetting);
    this.#callIf(code, machine.resetChanged, [...prepare, ...body]);
    this.#get(code, machine.triggered);
    if (machine.latches) this.#get(code, machine.latches.changed).numeric(i32, 'or');
    return this.#export('round', code);
  }

  #step(round: number): number {
    const { domains, resets, latches, checking, failure } = this.#machine;
    const code = new Code(true);
    this.#repeat(code, spareRounds + 2 * (domains.length + resets.length + (latches ? bitsIn(latches) : 0)), () => {
      code.constant(i32, 0).op(control.call, round).set(0);
      code.get(0).with(i32, 'eq', outcomes.oscillating).open('if').get(0).op(control.return).end().get(0);
    });
    this.#get(callRoutine(code, compileRoutine(this.assembly, this.#graph, checking)), failure).with(i32, 'ne', 0);
    return this.#export('step', code);
  }

  /** A function that runs as many cycles as its argument says, at least one, and returns how many it did not finish. */
  #cycles(name: string, half: (code: Code, level: number) => void): void {
    const code = new Code(true);
    code.open('loop');
    for (const level of [1, 0]) half(code, level);
    code.get(0).with(i32, 'sub', 1).set(0).get(0).op(control.brIf, 0).end();
    this.#export(name, this.#put(code, this.status, outcomes.settled).constant(i32, 0));
  }

  #stepOrStop(code: Code, step: number): void {
    code.constant(i32, 0).constant(i32, 0).op(control.call, step).store(2, this.#graph.layout.slotOf(this.status));
    this.#get(code, this.status).open('if').get(0).op(control.return).end();
  }

  #tick(step: number): void {
    this.#cycles('tick', (code, level) => {
      this.#get(code, this.clockAddress).constant(i32, level).store(2, 0);
      this.#stepOrStop(code, step);
    });
  }

  /**
   * The clock inputs that can skip rounds, because an edge only runs its own domain. The design must have no latch, no
   * loop and no assertion without a clock. No clock or reset may depend on state, or on that input through logic.
   */
  #findDirectClocks(): RtlSignal[] {
    const { design } = this.#graph;
    const { domains, resets, latches, loops } = this.#machine;
    if (latches || loops.length > 0 || design.assertions.some(({ clock }) => !clock)) return [];
    const inputs = new Set([...design.stimuli.values()].flatMap(({ value }) => this.#graph.of(value)));
    const clocks = new Set(domains.map(({ clock }) => clock));
    const behindLogic = reachable([...resets, ...[...clocks].filter((clock) => !inputs.has(clock))], operandsOf);
    if ([...behindLogic].some((word) => !word.operator && !word.constant && !inputs.has(word))) return [];
    return [...clocks].filter((clock) => inputs.has(clock) && !behindLogic.has(clock));
  }

  #directTick(clock: RtlSignal, step: number): void {
    const machine = this.#machine;
    this.directClocks.add(clock);
    this.#cycles(`tick${this.#graph.layout.slotOf(clock)}`, (code, level) => {
      this.#put(code, clock, level);
      const domain = machine.domainOf(clock, level === 1);
      const routine = domain && this.#domains.get(domain);
      if (!routine) return;
      callAll(callRoutine(code, routine), domain.writes ? this.#commit : []);
      if (!domain.failure) return;
      // `step` is called only to report the failure. The sample is updated first, so that it sees no edge.
      this.#put(this.#get(code, domain.failure).open('if'), machine.rounds.sampled(clock), level);
      this.#stepOrStop(code, step);
      code.end();
    });
  }
}

function bitsIn({ loads }: Settling): number {
  return loads.reduce((sum, { target }) => sum + target.width, 0);
}
