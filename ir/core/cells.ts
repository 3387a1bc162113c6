/** The kinds of cell, and the clocks and resets that they use. */
import type { Memory } from '../memory.js';
import type { RtlNetlist } from '../netlist.js';
import type { RtlSignal, RtlSyncSignal } from '../signal.js';
import { unhandled } from '../support/exhaustive.js';
import type { SourceLocation } from '../support/location.js';
import type { Bits } from './bits.js';
import type { Attributes } from './declaration.js';
import type { Undefined } from './operators.js';
import type { Type } from './types.js';

/** Everything that connects to signals and is neither an operator nor a statement. Cells are frozen plain data. */
export type Cell = FlipFlop | Fallback | Instance | MemoryRead | MemoryWrite | TriState | Assertion;

export type Edge = 'rising' | 'falling';

export interface Clock {
  readonly signal: RtlSignal;
  readonly edge: Edge;
}

export interface Reset {
  readonly signal: RtlSignal;
  readonly active: 'high' | 'low';
  /** An asynchronous reset acts as a level, whatever the clock does. */
  readonly async: boolean;
}

export interface Clocking {
  readonly clock: Clock;
  /** The first active reset wins. Asynchronous ones come first. */
  readonly resets: readonly Reset[];
}

/** Loads a register from its `next`. */
export interface FlipFlop {
  readonly kind: 'flipflop';
  readonly output: RtlSyncSignal;
  readonly clocking: Clocking;
  /** One value for each reset. */
  readonly resetValues: readonly Bits[];
}

/** Links a wire to its `nopVal`. It reads `value` and is no driver of `target`. */
export interface Fallback {
  readonly kind: 'fallback';
  readonly target: RtlSignal;
  readonly value: RtlSignal;
}

export interface Connection {
  /** A port of the instantiated module. */
  readonly port: RtlSignal;
  /** Any signal for an input, a wire for an output; of the port's type, unless the port is a bus. */
  readonly signal: RtlSignal;
  /** A port that is a bus may join part of a wider bus, from this bit up. Otherwise 0. */
  readonly offset: number;
}

/** A parameter of a black box. */
export type Parameter =
  | { readonly kind: 'string'; readonly value: string }
  | { readonly kind: 'boolean'; readonly value: boolean }
  | { readonly kind: 'integer'; readonly value: number }
  | { readonly kind: 'real'; readonly value: number }
  | { readonly kind: 'bits'; readonly type: Type; readonly value: Bits };

export interface Instance {
  readonly kind: 'instance';
  readonly name: string;
  readonly module: RtlNetlist;
  /** In the order of the module's ports. A port that is left open has no entry. */
  readonly connections: readonly Connection[];
  readonly parameters: ReadonlyMap<string, Parameter>;
  readonly attributes: Attributes;
  readonly location?: SourceLocation;
}

/** What makes a read port synchronous. Its data is `x` until the first enabled edge. */
export interface ReadTiming {
  readonly clock: Clock;
  readonly enable: RtlSignal;
  /** What it sees of a write to the same address on the same clock and edge. */
  readonly collision: 'old' | 'new';
}

export interface MemoryRead {
  readonly kind: 'read';
  readonly memory: Memory;
  readonly address: RtlSignal;
  /** A wire of the memory's type, which this port alone drives. */
  readonly data: RtlSignal;
  readonly timing?: ReadTiming;
  readonly undefinedAs: Undefined;
  readonly location?: SourceLocation;
}

/** Writes `data` to the bits of a word from `offset` up. Byte enables are one port for each lane. */
export interface MemoryWrite {
  readonly kind: 'write';
  readonly memory: Memory;
  readonly clock: Clock;
  readonly enable: RtlSignal;
  readonly address: RtlSignal;
  /** Has the memory's type when it replaces the whole word, and is unsigned otherwise. */
  readonly data: RtlSignal;
  readonly offset: number;
  /** A write out of range changes nothing in the simulator. Only `'zero'` makes the HDL guard against it. */
  readonly undefinedAs: Undefined;
  readonly location?: SourceLocation;
}

/** Drives the bits of a bus from `offset` up while `enable` is 1, and leaves them floating otherwise. */
export interface TriState {
  readonly kind: 'tristate';
  readonly target: RtlSignal;
  readonly offset: number;
  /** Has the target's type when it drives the whole target, and is unsigned otherwise. */
  readonly value: RtlSignal;
  readonly enable: RtlSignal;
  readonly location?: SourceLocation;
}

/** Fails when `condition` is 0: at a clock edge, or without a clock whenever the design has settled. */
export interface Assertion {
  readonly kind: 'assertion';
  readonly condition: RtlSignal;
  readonly clock?: Clock;
  readonly message: string;
  readonly location?: SourceLocation;
}

export function sameClock(left: Clock, right: Clock): boolean {
  return left.signal === right.signal && left.edge === right.edge;
}

/** Equal for equal clocks and resets within one netlist. */
export function clockingKey({ clock, resets }: Clocking): string {
  let key = `${clock.edge} ${clock.signal.id}`;
  for (const { signal, active, async } of resets) key += ` ${async ? 'async' : 'sync'} ${active} ${signal.id}`;
  return key;
}

/** The clock that a cell acts on, if it has one. */
export function clockOf(cell: Cell): Clock | undefined {
  switch (cell.kind) {
    case 'flipflop':
      return cell.clocking.clock;
    case 'read':
      return cell.timing?.clock;
    case 'write':
    case 'assertion':
      return cell.clock;
    case 'fallback':
    case 'instance':
    case 'tristate':
      return undefined;
    default:
      return unhandled(cell);
  }
}
