/**
 * Follows control flow whose conditions are signals. Each arm of an `if` or `case` runs on a path of its own, and the paths
 * are merged afterwards.
 *
 * After a `break`, `return` or `disable` under such a condition, the rest of the code runs on a path that stays open until the
 * construct that was left ends. Loop counters so stay constant, and a chain of early exits becomes a chain of `else if`.
 */
import { mask } from '../../../ir/core/bits.js';
import { always, both, either, inverse, matches } from '../../../ir/logic/conditions.js';
import { splice } from '../../../ir/logic/expressions.js';
import type { RtlSignal } from '../../../ir/signal.js';
import type { Label } from '../model/tree.js';
import type { Position } from '../text/sources.js';
import { type Action, armCount, type Test, type Write } from './actions.js';
import type { Version } from './history.js';
import type { Slot } from './storage.js';

/** Conditions are built only if something asks for them. */
type Lazy = () => RtlSignal;

function lazy(build: Lazy): Lazy {
  let signal: RtlSignal | undefined;
  return () => {
    signal ??= build();
    return signal;
  };
}

class Fork {
  readonly arms: Path[] = [];
  /** For each arm so far, 1 when no earlier arm is taken. */
  readonly #reached: RtlSignal[] = [];
  #exclusive: boolean | undefined;

  constructor(
    readonly parent: Path,
    readonly test: Test,
    readonly at: Position,
    readonly complete: boolean,
  ) {}

  /** 1 when the arm is taken, given that the fork is reached. */
  conditionOf(arm: number): RtlSignal {
    const isLast = arm === armCount(this.test) - 1;
    if (!isLast && this.#isExclusive()) return this.#tested(arm);
    for (let next = this.#reached.length; next <= arm; next++) {
      this.#reached.push(next === 0 ? always() : both(this.#reached[next - 1], inverse(this.#tested(next - 1))));
    }
    return isLast ? this.#reached[arm] : both(this.#reached[arm], this.#tested(arm));
  }

  #tested(arm: number): RtlSignal {
    const { test } = this;
    return test.kind === 'if' ? test.conditions[arm] : matches(test.subject, test.patterns[arm]);
  }

  #isExclusive(): boolean {
    const { test } = this;
    if (test.kind === 'if') return false;
    if (this.#exclusive === undefined) {
      const exact = test.patterns.flat().filter(({ care }) => care === mask(test.subject.width));
      this.#exclusive = new Set(exact.map(({ value }) => value)).size === test.patterns.flat().length;
    }
    return this.#exclusive;
  }
}

export class Path {
  readonly actions: Action[] = [];
  readonly depth: number;
  /** While the path runs: the version that each slot had before it. Afterwards: the version at its end. */
  readonly versions = new Map<Slot, Version | undefined>();
  /** The last write of all bits of each slot, among `actions`. */
  readonly lastWrites = new Map<Slot, Write>();
  /** What has been left from this path, and when. */
  readonly exits = new Map<Label, Lazy>();
  /** Whether every way along it has left something, so that no further statement runs. */
  ended = false;
  /** 1 when the path is taken. */
  readonly condition: Lazy;

  constructor(
    readonly fork?: Fork,
    readonly arm = 0,
  ) {
    this.depth = fork ? fork.parent.depth + 1 : 0;
    this.condition = fork ? lazy(() => both(fork.parent.condition(), fork.conditionOf(arm))) : always;
  }
}

export class Paths {
  readonly root = new Path();
  current: Path = this.root;
  /** How often each label has been left. */
  readonly #exitCounts = new Map<Label, number>();

  setVersion(slot: Slot, version: Version): void {
    const { versions } = this.current;
    if (slot.home !== this.current && !versions.has(slot)) versions.set(slot, slot.version);
    slot.version = version;
  }

  /** A blocking assignment, as later reads see it. */
  assign(slot: Slot, offset: number, value: RtlSignal, at: Position, index?: RtlSignal): void {
    const { depth } = this.current;
    const { width, version: previous } = slot;
    let whole = !index && value.width === width ? value : undefined;
    if (!whole && !index && value.constant) {
      const before = previous ? previous.whole : slot.home && slot.initial(at);
      if (before?.constant) whole = splice(before, offset, value);
    }
    if (whole) {
      this.setVersion(slot, {
        previous: undefined,
        step: undefined,
        low: 0,
        end: width,
        indexed: false,
        depth,
        whole,
        wires: undefined,
      });
      return;
    }
    const step = { kind: 'write', at, offset, index, value } as const;
    const end = index ? width : offset + value.width;
    const indexed = index !== undefined || (previous?.indexed ?? false);
    this.setVersion(slot, { previous, step, low: offset, end, indexed, depth, whole: undefined, wires: undefined });
  }

  /** Notes a write to a variable of the module. */
  record(write: Write): void {
    const { actions, lastWrites } = this.current;
    actions.push(write);
    if (write.index || write.value.width < write.slot.width) return;
    const earlier = lastWrites.get(write.slot);
    if (earlier?.blocking === write.blocking) earlier.overwritten = true;
    lastWrites.set(write.slot, write);
  }

  /** Runs each arm of a test on a path of its own. */
  branch(test: Test, at: Position, run: (arm: number) => void, complete = false): void {
    const fork = new Fork(this.current, test, at, complete);
    for (let arm = 0; arm < armCount(test); arm++) {
      const path = this.#open(fork);
      run(arm);
      this.closeTo(path);
      this.#swap(path);
    }
    this.current = fork.parent;
    const going = fork.arms.filter(({ ended }) => !ended);
    if (going.length === 1 && going[0].exits.size === 0) {
      this.#swap(going[0]);
      this.current = going[0];
      return;
    }
    this.#merge(fork);
    this.#guardRest(at);
  }

  exit(label: Label): void {
    this.#exitCounts.set(label, this.exitCount(label) + 1);
    this.current.exits.set(label, always);
    this.current.ended = true;
  }

  exitCount(label: Label): number {
    return this.#exitCounts.get(label) ?? 0;
  }

  /** Ends a construct that began on the path `entry`. All that has left it goes on from here. */
  rejoin(label: Label, entry: Path, at: Position): void {
    this.closeTo(entry);
    if (entry.exits.delete(label)) entry.ended = false;
    this.#guardRest(at);
  }

  /** Merges the paths that were left open above `path`. */
  closeTo(path: Path): void {
    for (let { fork } = this.current; fork && this.current !== path; fork = this.current.fork) {
      this.#swap(this.current);
      this.current = fork.parent;
      this.#merge(fork);
    }
  }

  /** Gives every slot the version that it had before the process. */
  reset(): void {
    while (this.current.fork) {
      this.#swap(this.current);
      this.current = this.current.fork.parent;
    }
    this.#swap(this.root);
  }

  #open(fork: Fork): Path {
    this.current = new Path(fork, fork.arms.length);
    fork.arms.push(this.current);
    return this.current;
  }

  /** Leaves a path, or enters it again. */
  #swap({ versions }: Path): void {
    for (const [slot, other] of versions) {
      versions.set(slot, slot.version);
      slot.version = other;
    }
  }

  /** If the current path has been left on some of its ways, what follows runs only on the others. */
  #guardRest(at: Position): void {
    const { exits, ended } = this.current;
    if (ended || exits.size === 0) return;
    const left = [...exits.values()].map((condition) => condition()).reduce(either);
    const fork = new Fork(this.current, { kind: 'if', conditions: [left] }, at, false);
    this.#open(fork).ended = true;
    this.#open(fork);
  }

  #merge(fork: Fork): void {
    const { parent, arms, test, at, complete } = fork;
    if (arms.some(({ actions }) => actions.length > 0)) {
      parent.actions.push({ kind: 'choice', at, test, arms: arms.map(({ actions }) => actions), complete });
    }
    const changed = new Map<Slot, Map<number, Version>>();
    const leaving = new Map<Label, Path[]>();
    for (const path of arms) {
      for (const [slot, version] of path.versions) {
        if (version) changed.set(slot, (changed.get(slot) ?? new Map<number, Version>()).set(path.arm, version));
      }
      for (const label of path.exits.keys()) leaving.get(label)?.push(path) ?? leaving.set(label, [path]);
    }
    for (const [slot, versions] of changed) this.setVersion(slot, merged(slot, fork, versions));
    for (const [label, paths] of leaving) {
      const earlier = parent.exits.get(label);
      const leaves = (path: Path): RtlSignal => both(fork.conditionOf(path.arm), path.exits.get(label)?.() ?? always());
      parent.exits.set(
        label,
        lazy(() => [...(earlier ? [earlier()] : []), ...paths.map(leaves)].reduce(either)),
      );
    }
    parent.ended = arms.every(({ ended }) => ended);
  }
}

function merged(slot: Slot, { parent, test, at }: Fork, arms: ReadonlyMap<number, Version>): Version {
  const previous = slot.version;
  let low = slot.width;
  let end = 0;
  let indexed = previous?.indexed ?? false;
  for (const last of arms.values()) {
    indexed ||= last.indexed;
    for (let version: Version | undefined = last; version && version !== previous; version = version.previous) {
      low = Math.min(low, version.low);
      end = Math.max(end, version.end);
    }
  }
  const step = { kind: 'merge', at, test, arms } as const;
  return { previous, step, low, end, indexed, depth: parent.depth, whole: undefined, wires: undefined };
}
