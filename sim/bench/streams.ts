/** Drivers and monitors for streams: the signals `NAME_valid`, `NAME_ready` and `NAME_data`. */
import { randomBits } from '../random.js';
import type { Accessor } from './accessors.js';
import { checkIterable, checkKeys, checkName, checkWhole, isRecord, refuse } from './misuse.js';
import type { Clock, Scheduler } from './scheduler.js';

export interface StreamOptions {
  /** The stream's clock, where the run has several. */
  readonly clock?: string;
  /**
   * The cycles in which the driver holds back: a pattern that repeats, with 1 for a stall, or a chance from 0 to below
   * 1 with a seed. A sender never takes back an item that it has offered.
   */
  readonly stalls?: readonly (0 | 1 | boolean)[] | { readonly chance: number; readonly seed?: number };
}

/** A function that says, at each call, whether the next cycle is a stall. */
function stallsFrom(stalls: StreamOptions['stalls'] = [0]): () => boolean {
  if (Array.isArray(stalls)) {
    if (stalls.some((each) => ![0, 1, false, true].includes(each)) || stalls.every(Boolean)) {
      refuse('a pattern of stalls holds 0s and 1s, with at least one 0');
    }
    let index = 0;
    return () => Boolean(stalls[index++ % stalls.length]);
  }
  if (!isRecord(stalls) || !('chance' in stalls))
    refuse('`stalls` is a pattern such as `[0, 1]`, or `{ chance, seed }`');
  checkKeys(stalls, ['chance', 'seed']);
  const { chance, seed = 0 } = stalls;
  if (!(chance >= 0 && chance < 1)) refuse(`the chance of a stall is from 0 to below 1, not \`${String(chance)}\``);
  checkWhole('a seed', seed);
  const random = randomBits(seed);
  return () => Number(random(32)) < chance * 2 ** 32;
}

interface Handshake {
  readonly valid: Accessor;
  readonly ready: Accessor;
  readonly data: () => unknown;
  readonly clock: Clock;
}

export class Streams {
  /** The inputs that a `send` or `receive` is driving now. */
  readonly #driven = new Set<Accessor>();

  constructor(readonly scheduler: Scheduler) {}

  async send(name: string, items: Iterable<unknown>, options: StreamOptions = {}): Promise<void> {
    const { scheduler } = this;
    const { circuit } = scheduler;
    const { valid, ready, clock } = this.#handshake(name, options, ['clock', 'stalls']);
    const stalls = stallsFrom(options.stalls);
    let sent = 0;
    const edge = (): Promise<void> => scheduler.edges(clock, 1, 1, () => `\`${name}\` to take item ${sent}`);
    this.#reserve(valid, 'send');
    try {
      for (const item of checkIterable('`send`', items)) {
        while (stalls()) await edge();
        circuit.setNamed(`${name}_data`, item);
        circuit.setSignal(valid, 1);
        do await edge();
        while (!ready.number());
        circuit.setSignal(valid, 0);
        sent++;
      }
    } finally {
      this.#driven.delete(valid);
    }
  }

  async receive(name: string, count: number, options: StreamOptions = {}): Promise<unknown[]> {
    const { scheduler } = this;
    const { circuit } = scheduler;
    const { valid, ready, data, clock } = this.#handshake(name, options, ['clock', 'stalls']);
    checkWhole('a number of items', count);
    const stalls = stallsFrom(options.stalls);
    const items: unknown[] = [];
    const what = (): string => `\`${name}\`, which gave ${items.length} of ${count} items`;
    this.#reserve(ready, 'receive');
    while (items.length < count) {
      const taking = !stalls();
      circuit.setSignal(ready, taking);
      await scheduler.edges(clock, 1, 1, what);
      if (taking && valid.number()) items.push(data());
    }
    circuit.setSignal(ready, 0);
    this.#driven.delete(ready);
    return items;
  }

  monitor(name: string, options: Pick<StreamOptions, 'clock'> = {}): unknown[] {
    const { valid, ready, data, clock } = this.#handshake(name, options, ['clock']);
    const items: unknown[] = [];
    clock.samplers.push(() => {
      // A handshake is often unknown until the first reset.
      if (valid.unsigned() === 1 && ready.unsigned() === 1) items.push(data());
    });
    return items;
  }

  #handshake(name: string, options: StreamOptions, keys: readonly string[]): Handshake {
    this.scheduler.checkRunning();
    checkKeys(options, keys);
    const { accessors } = this.scheduler.circuit;
    const [valid, ready] = ['valid', 'ready'].map((part) => accessors.signal(`${checkName(name)}_${part}`));
    return { valid, ready, data: accessors.getter(`${name}_data`), clock: this.scheduler.clock(options.clock) };
  }

  #reserve(accessor: Accessor, user: string): void {
    const { scope, signal } = accessor.probe;
    if (scope.site || signal.direction !== 'input') {
      const help =
        '`send` feeds a stream that enters the design, `receive` drains one that leaves it, and `monitor` watches any';
      refuse(`\`${user}\` cannot drive \`${accessor.name}\`, which is no input`, help);
    }
    if (this.#driven.has(accessor)) refuse(`another \`${user}\` still drives \`${accessor.name}\``, 'await it first');
    this.#driven.add(accessor);
  }
}
