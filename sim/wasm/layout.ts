/** Assigns an address in the engine's WebAssembly memory to each stored word and to each memory of the design. */

import type { RtlSignal } from '../../ir/signal.js';
import { failAt } from '../../ir/support/diagnostics.js';

/** The most that one WebAssembly memory holds in every engine. */
const mostBytes = 2 ** 31;

/**
 * An array that holds one word, of at most 64 bits, of each entry of a memory. Its length is a power of two, so that a
 * masked index is always in range.
 */
export interface Column {
  readonly address: number;
  /** An element has 2^`scale` bytes. */
  readonly scale: number;
  readonly width: number;
}

/** The logarithm of the bytes in which a signal of at most 64 bits is kept. */
export function scaleOf({ width }: RtlSignal): number {
  return width > 32 ? 3 : 2;
}

/** Where things lie in the engine's memory. */
export class Layout {
  size = 0;
  readonly #slots = new Map<RtlSignal, number>();
  readonly #backups = new Map<RtlSignal, number>();

  /** Sets aside `count` elements of 2^`scale` bytes. */
  allocate(scale: number, count = 1): number {
    const address = Math.ceil(this.size / 2 ** scale) * 2 ** scale;
    this.size = address + count * 2 ** scale;
    if (this.size > mostBytes) {
      failAt(
        [],
        'limit',
        `the design's state needs more than ${mostBytes} bytes`,
        "the `'interpreter'` engine stores only the words in use",
      );
    }
    return address;
  }

  #place(places: Map<RtlSignal, number>, word: RtlSignal): number {
    const address = places.get(word) ?? this.allocate(scaleOf(word));
    places.set(word, address);
    return address;
  }

  slotOf(word: RtlSignal): number {
    return this.#place(this.#slots, word);
  }

  /** The address of a copy of a word's old value, for code that needs it after the word has been updated. */
  backupOf(word: RtlSignal): number {
    return this.#place(this.#backups, word);
  }
}
