/** A signal of the netlist that stands for a variable or a part of one, with all that drives it. */
import type { Clock, Reset } from '../../../ir/core/cells.js';
import { isKept } from '../../../ir/core/declaration.js';
import type { RtlSignal } from '../../../ir/signal.js';
import type { Action } from '../execute/actions.js';
import { Slot } from '../execute/storage.js';
import type { Variable } from '../model/tree.js';
import type { Value } from '../model/values.js';
import type { Position } from '../text/sources.js';
import type { Run } from './runs.js';

/** A continuous assignment, a gate or an output of an instance. */
export interface Drive extends Run {
  readonly kind: 'drive';
  readonly at: Position;
  /** The place of its part in the module. Statements keep the order of the source. */
  readonly order: number;
  readonly value: Value;
  readonly weak: boolean;
  /** It is a register of a block. That block writes the net's mask itself. */
  readonly isRegister?: boolean;
}

/** A port of an instance that is a bus. */
export interface Join extends Run {
  readonly kind: 'join';
  readonly at: Position;
  readonly link: Link;
}

/** A connection of an instance. For a bus it is filled in when the net is resolved. */
export interface Link {
  readonly port: RtlSignal;
  signal: RtlSignal;
  offset: number;
}

/** Where the writes of a block to one net go: to `wire`, which starts at the net's bit `base`, and only while `gate` is 1. */
export interface Sink {
  readonly wire: RtlSignal;
  readonly base: number;
  readonly gate?: RtlSignal;
}

/** An `always` block that has been run. */
export interface Block {
  readonly at: Position;
  readonly order: number;
  readonly clock?: Clock;
  /** What it does while no asynchronous reset is active. */
  readonly actions: readonly Action[];
  /** What it does in each asynchronous reset, the highest priority first. */
  readonly resets: readonly { readonly reset: Reset; readonly actions: readonly Action[] }[];
  readonly writers: Map<Slot, Writer>;
}

/** What one block writes of one net. */
export interface Writer {
  readonly at: Position;
  readonly block: Block;
  readonly net: Net;
  runs: Run[];
  blocking: boolean;
  nonBlocking: boolean;
  /** Missing if the writes are dropped. */
  sink?: Sink;
}

export class Net extends Slot {
  declare mask: Net | undefined;
  drives: Drive[] = [];
  joins: Join[] = [];
  readonly writers: Writer[] = [];
  /** Whether some code reads a value that it has not assigned itself. */
  isRead = false;
  /** Whether it is connected to an output of an instance directly, with no wire between them. */
  isOutputOfInstance = false;
  /** Whether it may have drivers outside the module, so that no mask can tell when it floats. */
  isShared = false;
  /** A constant. Missing if no bit has a value at power-up. */
  powerUp: RtlSignal | undefined;
  /** What readers get. It is a constant for a variable that never changes. */
  value: RtlSignal;

  constructor(
    variable: Variable,
    offset: number,
    readonly signal: RtlSignal,
  ) {
    super(variable, offset, signal.width, () => {
      this.isRead = true;
      return this.value;
    });
    this.value = signal;
  }

  /** Whether its value can make a difference. */
  get matters(): boolean {
    return this.isRead || this.signal.direction !== undefined || isKept(this.signal.attributes);
  }
}
