/** Sets, lists and helpers that are tuned for the memory use and speed of large netlists. */

/** A set that costs one short array while it is small, as nearly all sets of links are. */
export type SmallSet<T> = T[] | Set<T> | undefined;

const smallAtMost = 12;

export function withMember<T>(set: SmallSet<T>, member: T): SmallSet<T> {
  if (!set) return [member];
  if (!Array.isArray(set)) return set.add(member);
  if (set.includes(member)) return set;
  if (set.length >= smallAtMost) return new Set(set).add(member);
  // `push` would reserve room for 16 more.
  return set.toSpliced(set.length, 0, member);
}

export function withoutMember<T>(set: SmallSet<T>, member: T): SmallSet<T> {
  if (!set) return undefined;
  if (!Array.isArray(set)) return set.delete(member) && set.size === 0 ? undefined : set;
  const index = set.indexOf(member);
  if (index < 0) return set;
  if (set.length === 1) return undefined;
  set.splice(index, 1);
  return set;
}

/** A `Map`, or a quicker stand-in for one. */
export interface Table<K, V> {
  get(key: K): V | undefined;
  set(key: K, value: V): unknown;
}

/** Adds to the list under a key, starting the list if need be. */
export function appendTo<K, V>(lists: Table<K, V[]>, key: K, member: V): void {
  const list = lists.get(key);
  if (list) list.push(member);
  else lists.set(key, [member]);
}

/** The members by key, in the order in which the keys first occur. */
export function groupBy<T, K>(members: Iterable<T>, keyOf: (member: T) => K): T[][] {
  const groups = new Map<K, T[]>();
  for (const member of members) appendTo(groups, keyOf(member), member);
  return [...groups.values()];
}

export function sameMembers<T>(left: readonly T[], right: readonly T[]): boolean {
  return left === right || (left.length === right.length && left.every((member, at) => member === right[at]));
}

/** As `flatMap`, which V8 runs several times slower. For what runs on every statement. */
export function concatMap<T, U>(members: readonly T[], expand: (member: T) => readonly U[]): readonly U[] {
  if (members.length === 1) return expand(members[0]);
  const all: U[] = [];
  for (let at = 0; at < members.length; at++) {
    const part = expand(members[at]);
    for (let inner = 0; inner < part.length; inner++) all.push(part[inner]);
  }
  return all;
}

interface Link<T> {
  readonly member: T;
  previous: Link<T> | undefined;
  next: Link<T> | undefined;
}

/** A sequence in which a member is found, removed or replaced in place in constant time. */
export class OrderedSet<T> {
  readonly #links = new Map<T, Link<T>>();
  #first: Link<T> | undefined;
  #last: Link<T> | undefined;
  #snapshot: readonly T[] | undefined;

  has(member: T): boolean {
    return this.#links.has(member);
  }

  /** Adds a member before another, or else at the end. */
  add(member: T, before?: T): void {
    const next = before === undefined ? undefined : this.#links.get(before);
    const link: Link<T> = { member, previous: next ? next.previous : this.#last, next };
    if (link.previous) link.previous.next = link;
    else this.#first = link;
    if (next) next.previous = link;
    else this.#last = link;
    this.#links.set(member, link);
    this.#snapshot = undefined;
  }

  /** Removes a member and returns the one that followed it. */
  delete(member: T): T | undefined {
    const link = this.#links.get(member);
    if (!link) return undefined;
    if (link.previous) link.previous.next = link.next;
    else this.#first = link.next;
    if (link.next) link.next.previous = link.previous;
    else this.#last = link.previous;
    this.#links.delete(member);
    this.#snapshot = undefined;
    return link.next?.member;
  }

  /** The members in order. Later edits leave the returned array as it is. */
  toArray(): readonly T[] {
    if (this.#snapshot) return this.#snapshot;
    const members: T[] = [];
    for (let link = this.#first; link; link = link.next) members.push(link.member);
    this.#snapshot = members;
    return members;
  }
}
