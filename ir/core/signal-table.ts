/**
 * A map for work that visits most of a netlist. It stores the netlist's signals in an array by id, which is several
 * times as fast as a `Map`, and other keys in a `Map`. Creating one takes time in proportion to the netlist's size.
 */
import type { RtlNetlist } from '../netlist.js';
import type { RtlSignal } from '../signal.js';
import { isSignal } from './new-signal.js';

export class SignalTable<V, K = RtlSignal> {
  readonly #netlist: RtlNetlist;
  readonly #values: (V | undefined)[];
  readonly #others = new Map<K, V>();

  constructor(netlist: RtlNetlist) {
    this.#netlist = netlist;
    this.#values = new Array(netlist.idLimit);
  }

  get(key: K): V | undefined {
    return isSignal(key) && key.netlist === this.#netlist ? this.#values[key.id] : this.#others.get(key);
  }

  set(key: K, value: V): void {
    if (isSignal(key) && key.netlist === this.#netlist) {
      // Writing far beyond the end of an array would make V8 turn it into a hash table.
      while (this.#values.length < key.id) this.#values.push(undefined);
      this.#values[key.id] = value;
    } else this.#others.set(key, value);
  }
}

export class SignalSet {
  readonly #netlist: RtlNetlist;
  readonly #members: Uint8Array;
  readonly #others = new Set<RtlSignal>();

  constructor(netlist: RtlNetlist) {
    this.#netlist = netlist;
    this.#members = new Uint8Array(netlist.idLimit);
  }

  #fits({ netlist, id }: RtlSignal): boolean {
    return netlist === this.#netlist && id < this.#members.length;
  }

  has(signal: RtlSignal): boolean {
    return this.#fits(signal) ? this.#members[signal.id] === 1 : this.#others.has(signal);
  }

  add(signal: RtlSignal): void {
    if (this.#fits(signal)) this.#members[signal.id] = 1;
    else this.#others.add(signal);
  }
}
