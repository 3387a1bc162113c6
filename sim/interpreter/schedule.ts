/**
 * Settles combinational logic. A task runs only if one of its inputs has changed, and only once unless it is in a loop.
 */

import { failToSettle } from '../../flat/faults.js';
import type { Probe } from '../../flat/hierarchy.js';
import { type Bits, sameBits } from '../../ir/core/bits.js';
import { postOrder, stronglyConnected } from '../../ir/support/walk.js';

/** A value that tasks read. */
export class Net<T = Bits> {
  readonly readers: Task[] = [];
  driver: Task | undefined;

  constructor(
    public value: T,
    readonly width: number,
    /** The declared signal that it stands for, for messages. */
    readonly probe?: Probe,
  ) {}
}

interface Task {
  readonly inputs: readonly Net<unknown>[];
  readonly output: Net<unknown> | undefined;
  readonly run: () => void;
  /** Its place in the order of evaluation. */
  rank: number;
  loop: Loop | undefined;
}

/** Tasks of consecutive ranks that feed each other. */
interface Loop {
  readonly start: number;
  readonly end: number;
  readonly sweepsAtMost: number;
}

/**
 * How many more passes feedback may take than a design without a bit-level loop can need. Then it counts as
 * oscillating.
 */
export const sparePasses = 1000;

export function probesOf(nets: Iterable<Net<unknown>>): Probe[] {
  return [...nets].flatMap(({ probe }) => probe ?? []);
}

function feeders({ inputs }: Task): Task[] {
  return inputs.flatMap(({ driver }) => (driver ? [driver] : []));
}

export class Schedule {
  #tasks: Task[] = [];
  /** By rank, 1 for each task that has to run. */
  #stale = new Uint8Array();
  #staleCount = 0;
  /** No stale task has a lower rank. */
  #firstStale = 0;

  /** Runs `run` once at the start and after each change of an input. Only `output` may be changed by it. */
  add(inputs: Iterable<Net<unknown>>, output: Net<unknown> | undefined, run: () => void): void {
    const task: Task = { inputs: [...new Set(inputs)], output, run, rank: 0, loop: undefined };
    for (const input of task.inputs) input.readers.push(task);
    if (output) output.driver = task;
    this.#tasks.push(task);
  }

  /** Keeps `output` equal to a function of `inputs`. */
  compute(output: Net, inputs: Iterable<Net<unknown>>, evaluate: () => Bits): void {
    this.add(inputs, output, () => this.update(output, evaluate()));
  }

  /** Calls `notice` with the inputs settled, so that it never sees a glitch. */
  watch(inputs: Iterable<Net<unknown>>, notice: () => void): void {
    this.add(inputs, undefined, notice);
  }

  /** Puts the tasks in order. None can be added afterwards. */
  start(): void {
    const ordered: Task[] = [];
    const place = (task: Task): void => {
      task.rank = ordered.push(task) - 1;
    };
    for (const component of stronglyConnected(this.#tasks, feeders)) {
      const [first] = component;
      if (component.length === 1 && !first.inputs.some(({ driver }) => driver === first)) {
        place(first);
        continue;
      }
      const members = new Set(component);
      const start = ordered.length;
      postOrder([first], (task) => feeders(task).filter((feeder) => members.has(feeder)), place);
      // Each sweep carries a value across one more backward edge, and no path crosses a bit twice.
      let sweepsAtMost = sparePasses;
      for (const { output, rank } of component) {
        if (output?.readers.some((reader) => members.has(reader) && reader.rank <= rank)) sweepsAtMost += output.width;
      }
      const loop = { start, end: ordered.length, sweepsAtMost };
      for (const task of component) task.loop = loop;
    }
    this.#tasks = ordered;
    this.#stale = new Uint8Array(ordered.length).fill(1);
    this.#staleCount = ordered.length;
  }

  /** Gives a net a value and returns whether that changed it. */
  update(net: Net, value: Bits): boolean {
    if (sameBits(net.value, value)) return false;
    net.value = value;
    this.wake(net);
    return true;
  }

  /** Marks the readers of a net that has changed. */
  wake({ readers }: Net<unknown>): void {
    for (const { rank } of readers) {
      if (this.#stale[rank]) continue;
      this.#stale[rank] = 1;
      this.#staleCount++;
      if (rank < this.#firstStale) this.#firstStale = rank;
    }
  }

  /** Every net that a task reads or writes. */
  nets(): Net<unknown>[] {
    return this.#tasks.flatMap(({ inputs, output }) => (output ? [...inputs, output] : inputs));
  }

  /** Makes every task run again. */
  wakeAll(): void {
    this.#stale.fill(1);
    this.#staleCount = this.#tasks.length;
    this.#firstStale = 0;
  }

  settle(): void {
    for (let rank = this.#firstStale; this.#staleCount > 0; rank++) {
      if (!this.#stale[rank]) continue;
      const { loop } = this.#tasks[rank];
      if (loop) this.#settleLoop(loop);
      else this.#run(rank);
    }
    this.#firstStale = this.#tasks.length;
  }

  #run(rank: number): void {
    this.#stale[rank] = 0;
    this.#staleCount--;
    this.#tasks[rank].run();
  }

  #settleLoop({ start, end, sweepsAtMost }: Loop): void {
    const stale = this.#stale.subarray(start, end);
    for (let sweep = 0; stale.includes(1); sweep++) {
      if (sweep > sweepsAtMost)
        failToSettle(probesOf(this.#tasks.slice(start, end).flatMap(({ output }) => output ?? [])));
      for (let at = 0; at < stale.length; at++) if (stale[at]) this.#run(start + at);
    }
  }
}
