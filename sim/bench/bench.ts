import type { Receivable, Sendable } from '../port-types.js';
import { checkFunction, checkWhole, refuse } from './misuse.js';
import type { Scheduler } from './scheduler.js';
import { type StreamOptions, Streams } from './streams.js';

const quotedAtMost = 80;

/** What the processes of one `Simulator.run` wait for. They read and set signals through the simulator. */
export class Bench<P = unknown> {
  readonly #scheduler: Scheduler;
  readonly #streams: Streams;

  /** @internal */
  constructor(scheduler: Scheduler) {
    this.#scheduler = scheduler;
    this.#streams = new Streams(scheduler);
  }

  /** Waits for `count` rising edges of a clock of the run. The process then reads what flip-flops sample at the last. */
  cycles(count = 1, clock?: string): Promise<void> {
    checkWhole('a number of cycles', count);
    const running = this.#scheduler.clock(clock);
    if (count === 0) return Promise.resolve();
    return this.#scheduler.edges(running, 1, count, () => `an edge of \`${running.accessor.name}\``);
  }

  /**
   * Waits for a signal of one bit to go from 0 to 1. For a clock of the run, the process reads what flip-flops sample.
   * For any other signal it reads the design as it has settled after the change.
   */
  rising(path: string): Promise<void> {
    return this.#edge(path, 1);
  }

  /** As {@link rising}, from 1 to 0. */
  falling(path: string): Promise<void> {
    return this.#edge(path, 0);
  }

  /** Waits until a condition holds of the settled design, which may be so in this instant already. */
  until(condition: () => boolean): Promise<void> {
    checkFunction('the condition of `until`', condition);
    const text = (): string => `\`${String(condition).replace(/\s+/g, ' ').slice(0, quotedAtMost)}\``;
    return this.#scheduler.watch(() => {
      const holds: unknown = condition();
      if (holds instanceof Promise) refuse(`the condition ${text()} cannot be async`);
      return Boolean(holds);
    }, text);
  }

  /** Waits for units of time. A delay of 0 waits for the changes of this instant to take effect. */
  delay(time: number): Promise<void> {
    checkWhole('a delay', time);
    const end = this.#scheduler.circuit.time + time;
    return this.#scheduler.sleep(end, () => `time ${end}`);
  }

  /** Starts a process beside the caller. Its error fails the run, and the run ends without waiting for it. */
  fork<T>(process: () => Promise<T>): Promise<T> {
    checkFunction('a process', process);
    return this.#scheduler.fork(process);
  }

  /** Offers items to a stream that enters the design, and resolves when it has taken the last. */
  send<K extends keyof Sendable<P> & string>(
    stream: K,
    items: Iterable<Sendable<P>[K]>,
    options?: StreamOptions,
  ): Promise<void> {
    return this.#scheduler.fork(() => this.#streams.send(stream, items, options));
  }

  /** Takes `count` items from a stream that leaves the design. */
  receive<K extends keyof Receivable<P> & string>(
    stream: K,
    count: number,
    options?: StreamOptions,
  ): Promise<Receivable<P>[K][]>;
  receive(stream: string, count: number, options?: StreamOptions): Promise<unknown[]> {
    return this.#scheduler.fork(() => this.#streams.receive(stream, count, options));
  }

  /** A list that grows by each item that a stream at any depth moves, for the rest of the run. It drives nothing. */
  monitor<K extends keyof Receivable<P> & string>(
    stream: K,
    options?: Pick<StreamOptions, 'clock'>,
  ): readonly Receivable<P>[K][];
  monitor(stream: string, options?: Pick<StreamOptions, 'clock'>): readonly unknown[] {
    return this.#streams.monitor(stream, options);
  }

  #edge(path: string, level: 0 | 1): Promise<void> {
    const scheduler = this.#scheduler;
    const what = (): string => `\`${path}\` to ${level ? 'rise' : 'fall'}`;
    const clock = scheduler.findClock(path);
    if (clock) return scheduler.edges(clock, level, 1, what);
    const accessor = scheduler.circuit.accessors.signal(path);
    const { width } = accessor.probe.signal;
    if (width !== 1) refuse(`\`${path}\` has ${width} bits, so it has no edges`, 'wait for a value with `until`');
    let now = accessor.unsigned();
    return scheduler.watch(() => {
      const before = now;
      now = accessor.unsigned();
      return before === 1 - level && now === level;
    }, what);
  }
}
