/**
 * A design that runs on an engine. Every change of an input goes through here, so that the time, the cycle count, the
 * models of black boxes and the recorders are updated with it.
 */

import type { ClockInputs } from '../../flat/clock-inputs.js';
import type { Violation } from '../../flat/hierarchy.js';
import { type Probe, pathOf, type Scope } from '../../flat/hierarchy.js';
import type { RtlSignal } from '../../ir/signal.js';
import { failAt, spanAt } from '../../ir/support/diagnostics.js';
import type { Engine, Levels } from '../engine.js';
import { levelsOf } from '../levels.js';
import type { Recorder } from '../trace/recorder.js';
import { type Accessor, Accessors } from './accessors.js';
import { refuse } from './misuse.js';
import type { Models } from './models.js';
import { portLevels } from './values.js';

/** The units of time in a cycle of `tick`. */
export const defaultPeriod = 10;

export type Change = readonly [Probe, Levels];

/** The changes that processes have asked for in this instant. */
export interface Pending {
  readonly changes: Change[];
  /** Changes to memories. */
  readonly actions: (() => void)[];
}

export class Circuit {
  readonly accessors: Accessors;
  time = 0;
  /** How many cycles have ended, each with the fall of a clock input. */
  cycle = 0;
  /** While processes run, their changes wait here. */
  pending: Pending | undefined;
  readonly #clockInputs: ClockInputs;
  readonly #models: Models | undefined;
  /** For each recorder, how much time `restore` has taken back since it was attached. */
  readonly #recorders = new Map<Recorder, number>();
  /** The clock inputs, by their signals. */
  readonly #clocks: ReadonlyMap<RtlSignal, Accessor>;
  readonly #onlyClock: Accessor | undefined;

  constructor(
    readonly scopes: readonly Scope[],
    readonly engine: Engine,
    clockInputs: ClockInputs,
    models: Models | undefined,
  ) {
    const { clocks } = clockInputs;
    this.accessors = new Accessors(scopes[0], engine, clocks);
    this.#clockInputs = clockInputs;
    this.#models = models;
    this.#clocks = new Map(clocks.map((port) => [port, this.accessors.input(port.name)]));
    this.#onlyClock = clocks.length === 1 ? this.#clocks.get(clocks[0]) : undefined;
  }

  setNamed(name: string, given: unknown): void {
    const accessor = this.accessors.knownInput(name);
    if (!accessor || !this.#setQuickly(accessor, given)) this.set(this.changesFor(name, given));
  }

  setSignal(accessor: Accessor, given: unknown): void {
    if (!this.#setQuickly(accessor, given)) this.set([[accessor.probe, levelsOf(given, accessor.probe.signal)]]);
  }

  /** Checks a value for an input, and adds what it changes to a list. */
  changesFor(name: string, given: unknown, changes: Change[] = []): Change[] {
    const accessor = this.accessors.knownInput(name);
    if (accessor && (typeof given === 'number' || typeof given === 'bigint' || typeof given === 'boolean')) {
      changes.push([accessor.probe, levelsOf(given, accessor.probe.signal)]);
      return changes;
    }
    const [scope] = this.scopes;
    const find = (leaf: string): RtlSignal => this.accessors.input(leaf).probe.signal;
    for (const [signal, levels] of portLevels(scope.netlist, name, given, find))
      changes.push([{ scope, signal }, levels]);
    return changes;
  }

  set(changes: readonly Change[]): void {
    if (this.pending) for (const change of changes) this.pending.changes.push(change);
    else this.apply(changes);
  }

  /** Changes inputs now, even while processes run. */
  apply(changes: readonly Change[], endsCycle = changes.some(this.#isFall)): void {
    const { cycle } = this;
    if (endsCycle) this.cycle++;
    this.#finish(this.engine.set(changes), cycle);
  }

  /** Makes a change to something other than an input. Like `set`, it is delayed while processes run. */
  change(perform: () => Violation | undefined): void {
    const action = (): void => this.#finish(perform(), this.cycle);
    if (this.pending) this.pending.actions.push(action);
    else action();
  }

  /** Gives a clock a level now. Its fall ends a cycle. */
  edge(clock: Accessor, level: 0 | 1): void {
    const { cycle } = this;
    this.cycle += 1 - level;
    this.#finish(clock.write(level), cycle);
  }

  tick(cycles: number, clock: Accessor | undefined): void {
    if (cycles === 0) return;
    if (!clock) {
      this.apply([]);
      this.cycle += cycles;
      this.time += cycles * defaultPeriod;
      this.sample();
      return;
    }
    if (clock.unsigned() !== 0) {
      this.time += defaultPeriod / 2;
      this.setSignal(clock, 0);
    }
    if (this.#models || this.#recorders.size > 0) {
      for (let half = 0; half < 2 * cycles; half++) {
        this.time += defaultPeriod / 2;
        this.edge(clock, half % 2 === 0 ? 1 : 0);
      }
      return;
    }
    const stop = clock.tick(cycles);
    const completed = stop ? stop.completed : cycles;
    const failedIn = this.cycle + completed;
    // A run that stops ends just after the edge at which the assertion failed.
    const elapsed = stop ? completed + (clock.unsigned() === 1 ? 0.5 : 1) : cycles;
    this.cycle += Math.floor(elapsed);
    this.time += elapsed * defaultPeriod;
    if (stop) this.#report(stop.violation, failedIn);
  }

  /** An input of one bit, to be run as a clock by the method `user`. */
  clockNamed(name: string, user: string): Accessor {
    return this.#checkClock(this.accessors.input(name), user);
  }

  /**
   * The design's only clock, or nothing for a design without state. That is no error, because the passes may have
   * removed all that its clock drove. For messages, `user` names the calling method, and `example` shows how to give it
   * a clock.
   */
  onlyClock(user: string, example: (clock: string) => string): Accessor | undefined {
    if (this.#onlyClock) return this.#checkClock(this.#onlyClock, user);
    const { clocks, stateful } = this.#clockInputs;
    if (!stateful) return undefined;
    const { name } = this.scopes[0].netlist;
    if (clocks.length === 0) {
      refuse(
        `no input of \`${name}\` clocks a register or a memory`,
        `name the input to run, as in \`${example('clk')}\``,
      );
    }
    const help = `name the one to run, as in \`${example(clocks[0].name)}\``;
    refuse(`\`${name}\` has several inputs that may be its clock: ${clocks.map(String).join(', ')}`, help);
  }

  attach<R extends Recorder>(recorder: R): R {
    recorder.sample(this.time);
    this.#recorders.set(recorder, 0);
    return recorder;
  }

  detach(recorder: Recorder): void {
    this.#recorders.delete(recorder);
  }

  /** Shows recorders the present values and time. */
  sample(): void {
    for (const [recorder, takenBack] of this.#recorders) recorder.sample(this.time + takenBack);
  }

  save(): () => void {
    const { time, cycle } = this;
    const restoreModels = this.#models?.save();
    const restoreEngine = this.engine.save();
    return () => {
      restoreEngine();
      restoreModels?.();
      const back = Math.max(0, this.time - time);
      for (const [recorder, takenBack] of this.#recorders) this.#recorders.set(recorder, takenBack + back);
      this.time = time;
      this.cycle = cycle;
      this.sample();
    };
  }

  #checkClock(accessor: Accessor, user: string): Accessor {
    const port = accessor.probe.signal;
    if (port.width === 1) return accessor;
    refuse(`${port} has ${port.width} bits, so \`${user}\` cannot run it as a clock`, 'change its bits with `set`');
  }

  #setQuickly(accessor: Accessor, given: unknown): boolean {
    const bits = accessor.quickBits(given);
    if (bits < 0 || this.pending) return false;
    const { cycle } = this;
    if (accessor.isClock && bits === 0 && accessor.unsigned() === 1) this.cycle++;
    this.#finish(accessor.write(bits), cycle);
    return true;
  }

  readonly #isFall = ([{ signal }, { value }]: Change): boolean =>
    value === 0n && this.#clocks.get(signal)?.levels().value === 1n;

  #finish(outcome: Violation | undefined, cycle: number): void {
    const violation = this.#models ? this.#models.settle(outcome) : outcome;
    if (this.#recorders.size > 0) this.sample();
    if (violation) this.#report(violation, cycle);
  }

  #report({ assertion, scope }: Violation, cycle: number): never {
    const where = scope.site ? ` in \`${pathOf(scope).join('.')}\`` : '';
    const message = `an assertion${where} failed in cycle ${cycle}: ${assertion.message}`;
    failAt(spanAt(assertion.location), 'assertion', message);
  }
}
