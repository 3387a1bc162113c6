/** Where the value of a variable is kept while code runs. */
import type { RtlSignal } from '../../../ir/signal.js';
import type { Variable } from '../model/tree.js';
import { unpackedParts } from '../model/types.js';
import { numberBits, unassigned } from '../model/values.js';
import type { Position } from '../text/sources.js';
import type { Version } from './history.js';
import type { Path } from './paths.js';

/** A variable, or one element of an unpacked array. */
export class Slot {
  /** What blocking assignments have made of it so far in the running process. */
  version: Version | undefined = undefined;
  /** Holds a 1 for each of its bits that is `z`. Only a slot that can hold a `z` has one. */
  mask: Slot | undefined = undefined;

  constructor(
    readonly variable: Variable,
    /** Of its lowest bit in the variable. */
    readonly offset: number,
    readonly width: number,
    /** Its value before the process assigns it. */
    readonly initial: (at: Position) => RtlSignal,
    /** For an automatic variable, the path on which it was declared. Nothing outside that path sees it. */
    readonly home?: Path,
  ) {}
}

export interface Storage {
  readonly kind: 'slots';
  readonly variable: Variable;
  /** The slot that holds a bit of the variable. */
  slotAt(offset: number): Slot;
}

/** An array that is a memory of the IR. Addresses count from its lowest index, the last dimension fastest. */
export interface Words {
  readonly kind: 'words';
  readonly variable: Variable;
  read(address: RtlSignal, at: Position): RtlSignal;
  write(address: RtlSignal, offset: number, data: RtlSignal, enable: RtlSignal, at: Position): void;
}

/** A slot for each element of a variable, made when it is first used. */
export class Elements implements Storage {
  readonly kind = 'slots';
  readonly slots: Slot[] = [];
  readonly #width: number;

  constructor(
    readonly variable: Variable,
    readonly home?: Path,
    /** Is called when code reads an element that it has not assigned. */
    public refuse?: (at: Position) => never,
  ) {
    this.#width = unpackedParts(variable.type).element.width;
  }

  slotAt(offset: number): Slot {
    const width = this.#width;
    const position = Math.floor(offset / width);
    this.slots[position] ??= new Slot(this.variable, position * width, width, this.#initial, this.home);
    return this.slots[position];
  }

  readonly #initial = (at: Position): RtlSignal => this.refuse?.(at) ?? unassigned(this.#width, this.variable.type);
}

/** Gives a slot that only the running code sees a mask. No `z` has been written to it so far. */
export function addLocalMask(slot: Slot): Slot {
  const { variable, offset, width, home } = slot;
  slot.mask = new Slot(variable, offset, width, () => numberBits(width, 0n), home);
  return slot.mask;
}
