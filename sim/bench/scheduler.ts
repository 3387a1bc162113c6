/**
 * Advances simulated time for async processes. At each instant, three things happen in this order:
 *
 * 1. The processes run that wait for this time, or for a clock edge at this time.
 * 2. The clocks change.
 * 3. The inputs that the processes have set change.
 *
 * A Verilog test bench with non-blocking assignments has the same order. It ensures that the order in which processes
 * run cannot change what they read.
 */

import { suggest } from '../../ir/support/suggest.js';
import { high, low } from '../levels.js';
import type { Accessor } from './accessors.js';
import { type Circuit, defaultPeriod, type Pending } from './circuit.js';
import { checkKeys, checkWhole, isRecord, refuse } from './misuse.js';

export interface RunOptions {
  /**
   * The inputs to run as clocks, each with its period, and with a `phase` by which its first edge is late. By default
   * the design's only clock runs with a period of 10.
   */
  readonly clocks?: Readonly<Record<string, number | { readonly period: number; readonly phase?: number }>>;
  /** How much simulated time the run may take: 1,000,000 by default. */
  readonly timeout?: number;
}

export interface Clock {
  readonly accessor: Accessor;
  readonly period: number;
  level: 0 | 1;
  /** The time of its next edge. */
  next: number;
  /** Called just before each rise, ahead of the processes. */
  readonly samplers: (() => void)[];
}

interface Waiter {
  /** What it waits for, in messages. */
  readonly what: () => string;
  readonly wake: () => void;
}

const defaultTimeout = 1_000_000;
const roundsAtMost = 100_000;
const listedAtMost = 5;

/** Saved at load time, because a test may replace the timers with fakes later. */
const nextTick = globalThis.process?.nextTick;

/** Resolves when every promise job has run, and so every process has come to its next wait. */
function processesAtRest(): Promise<void> {
  return new Promise((resolve) => {
    // Node runs a tick that a promise job has queued only after all other promise jobs.
    if (nextTick) queueJob(() => nextTick(resolve));
    else {
      const { port1, port2 } = new MessageChannel();
      port1.addEventListener('message', () => resolve(port1.close()));
      port1.start();
      port2.postMessage(undefined);
    }
  });
}

function queueJob(job: () => void): void {
  Promise.resolve().then(job);
}

/** How long a clock stays at its level. With an odd period, the low half is one unit longer. */
function halfPeriod({ period, level }: Pick<Clock, 'period' | 'level'>): number {
  return level ? Math.floor(period / 2) : Math.ceil(period / 2);
}

function clocksFor(circuit: Circuit, given: RunOptions['clocks']): Clock[] {
  const start = (accessor: Accessor, period: number, phase: number): Clock => {
    checkWhole(`the period of \`${accessor.name}\``, period, 2);
    checkWhole(`the phase of \`${accessor.name}\``, phase);
    const level = accessor.unsigned() === 0 ? 0 : 1;
    return { accessor, period, level, next: circuit.time + phase + halfPeriod({ period, level }), samplers: [] };
  };
  if (given === undefined) {
    const only = circuit.onlyClock('run', (name) => `{ clocks: { ${name}: ${defaultPeriod} } }`);
    return only ? [start(only, defaultPeriod, 0)] : [];
  }
  if (!isRecord(given)) refuse('`clocks` is a plain object of periods by name, as in `{ clk: 10 }`');
  return Object.entries(given).map(([name, timing]) => {
    const accessor = circuit.clockNamed(name, 'run');
    if (typeof timing !== 'object') return start(accessor, timing, 0);
    checkKeys(timing, ['period', 'phase']);
    return start(accessor, timing.period, timing.phase ?? 0);
  });
}

/** Wakes the waiters that are due, in the order in which they began to wait, and returns the rest. */
function wakeDue<W extends Waiter>(waiters: readonly W[], isDue: (waiter: W) => boolean): W[] {
  const rest: W[] = [];
  for (const waiter of waiters) {
    if (isDue(waiter)) waiter.wake();
    else rest.push(waiter);
  }
  return rest;
}

export class Scheduler {
  readonly #clocks: readonly Clock[];
  readonly #timeout: number;
  readonly #pending: Pending = { changes: [], actions: [] };
  /** Those that wait for a time. A clock edge is a time too, since clocks never change their periods. */
  #sleepers: (Waiter & { readonly time: number })[] = [];
  /** Those that wait for something of the settled design. */
  #watchers: (Waiter & { readonly isDue: () => boolean })[] = [];
  #failure: { readonly error: unknown } | undefined;
  #ended = false;

  constructor(
    readonly circuit: Circuit,
    options: RunOptions,
  ) {
    checkKeys(options, ['clocks', 'timeout']);
    this.#timeout = options.timeout ?? defaultTimeout;
    if (this.#timeout !== Number.POSITIVE_INFINITY) checkWhole('a timeout', this.#timeout);
    this.#clocks = clocksFor(circuit, options.clocks);
  }

  /** The running clock of that name, if there is one. */
  findClock(name: string): Clock | undefined {
    return this.#clocks.find(({ accessor }) => accessor.name === name);
  }

  /** The running clock of that name, or without a name the only one. */
  clock(name: string | undefined): Clock {
    const found = name === undefined ? this.#clocks.length === 1 && this.#clocks[0] : this.findClock(name);
    if (found) return found;
    const names = this.#clocks.map(({ accessor }) => accessor.name);
    if (names.length === 0) refuse('this run has no clock', 'give `run` one, as in `{ clocks: { clk: 10 } }`');
    if (name === undefined) refuse('this run has several clocks, so name one', suggest('', names));
    refuse(`\`${name}\` is no clock of this run`, suggest(String(name), names));
  }

  /** Resolves just before the `count`th edge from now that takes a clock to `level`. */
  edges(clock: Clock, level: 0 | 1, count: number, what: () => string): Promise<void> {
    const { period } = clock;
    const coming = clock.next + (clock.level === level ? halfPeriod({ period, level: level ? 0 : 1 }) : 0);
    // An edge of this instant comes before the changes that the process has asked for, so it does not count.
    const first = coming === this.circuit.time ? coming + period : coming;
    return this.sleep(first + (count - 1) * period, what);
  }

  sleep(time: number, what: () => string): Promise<void> {
    this.checkRunning();
    return new Promise((wake) => this.#sleepers.push({ time, what, wake }));
  }

  /** `isDue` is asked each time that the design has settled. */
  watch(isDue: () => boolean, what: () => string): Promise<void> {
    this.checkRunning();
    return new Promise((wake) => this.#watchers.push({ isDue, what, wake }));
  }

  /** Starts a process whose error fails the run. */
  fork<T>(process: () => T | Promise<T>): Promise<T> {
    this.checkRunning();
    const result = (async () => process())();
    result.catch((error: unknown) => {
      this.#failure ??= { error };
    });
    return result;
  }

  checkRunning(): void {
    if (this.#ended) refuse('the run of this bench has ended', 'a process may lack an `await`');
  }

  async run<T>(main: () => T | Promise<T>): Promise<T> {
    const { circuit } = this;
    const deadline = circuit.time + this.#timeout;
    let done = false;
    circuit.pending = this.#pending;
    try {
      const result = this.fork(async () => {
        const value = await main();
        done = true;
        return value;
      });
      for (let rounds = 0; ; rounds++) {
        await processesAtRest();
        if (this.#failure) throw this.#failure.error;
        this.#changeClocks();
        this.#changeInputs();
        if (done) return await result;
        if (rounds > roundsAtMost) {
          refuse(`the processes never let time pass at ${circuit.time}`, 'a loop may wait for what is already true');
        }
        while (!this.#wakeWatchers()) {
          const { time } = circuit;
          this.#advance(deadline);
          if (circuit.time > time) {
            rounds = 0;
            this.#runSamplers();
          }
          if (this.#wakeSleepers()) break;
          this.#changeClocks();
        }
      }
    } finally {
      this.#ended = true;
      circuit.pending = undefined;
      circuit.sample();
    }
  }

  #runSamplers(): void {
    for (const { level, next, samplers } of this.#clocks) {
      if (level === 0 && next === this.circuit.time) for (const sample of samplers) sample();
    }
  }

  #wakeWatchers(): boolean {
    const { length } = this.#watchers;
    if (length > 0) this.#watchers = wakeDue(this.#watchers, ({ isDue }) => isDue());
    return this.#watchers.length < length;
  }

  #wakeSleepers(): boolean {
    const { length } = this.#sleepers;
    this.#sleepers = wakeDue(this.#sleepers, ({ time }) => time === this.circuit.time);
    return this.#sleepers.length < length;
  }

  #advance(deadline: number): void {
    const { circuit } = this;
    if (this.#sleepers.length === 0 && this.#watchers.length === 0) {
      const help = 'a process may await only the bench and other processes; read files and the like before `run`';
      refuse(`deadlock at time ${circuit.time}: the run has not ended, but no process waits for the simulation`, help);
    }
    let next = Number.POSITIVE_INFINITY;
    for (const { time } of this.#sleepers) next = Math.min(next, time);
    for (const clock of this.#clocks) next = Math.min(next, clock.next);
    if (next === Number.POSITIVE_INFINITY) {
      refuse(`deadlock at time ${circuit.time}: no clock runs and no delay is left, ${this.#waits()}`);
    }
    circuit.time = Math.min(next, deadline);
    if (next > deadline) refuse(`the run timed out at time ${deadline}, ${this.#waits()}`, 'a `timeout` allows more');
  }

  #waits(): string {
    const waits = [...new Set([...this.#watchers, ...this.#sleepers].map(({ what }) => what()))];
    return `waiting for ${waits.slice(0, listedAtMost).join('; ')}${waits.length > listedAtMost ? '; …' : ''}`;
  }

  #changeClocks(): void {
    const { circuit } = this;
    const due = this.#clocks.filter(({ next }) => next === circuit.time);
    for (const clock of due) {
      clock.level = clock.level ? 0 : 1;
      clock.next += halfPeriod(clock);
    }
    if (due.length === 1) circuit.edge(due[0].accessor, due[0].level);
    else if (due.length > 1) {
      const falls = due.some(({ level }) => level === 0);
      circuit.apply(
        due.map(({ accessor, level }) => [accessor.probe, level ? high : low]),
        falls,
      );
    }
  }

  #changeInputs(): void {
    const { changes, actions } = this.#pending;
    for (const [{ signal }] of changes) {
      if (this.findClock(signal.name)) {
        refuse(`${signal} is a clock of this run, so no process can set it`, 'leave it out of the `clocks` of `run`');
      }
    }
    for (const action of actions.splice(0)) action();
    if (changes.length > 0) this.circuit.apply(changes.splice(0));
  }
}
