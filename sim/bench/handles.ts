/** The handles that `Simulator.signal` and `Simulator.memory` return to a test bench. */

import { findMemory } from '../../flat/hierarchy.js';
import { type Bits, numberOf, sliceBits, spliceBits, zeroBits } from '../../ir/core/bits.js';
import type { Type } from '../../ir/core/types.js';
import type { Literal } from '../../ir/signal.js';
import { formatLevels, levelsOf } from '../levels.js';
import type { AnySettable } from '../port-types.js';
import type { Accessor } from './accessors.js';
import type { Circuit } from './circuit.js';
import { checkIterable, checkName, refuse } from './misuse.js';
import { encode, plainOf } from './values.js';

/** One signal, with its name looked up once. */
export interface SignalHandle {
  readonly width: number;
  /** The value of a signal of at most 32 bits; negative for a negative `sint`. Throws if a bit is unknown. */
  number(): number;
  /** The value of a signal of any width. */
  bigint(): bigint;
  /** The bits as `0`, `1`, `x` and `z`, most significant first. */
  bits(): string;
  /** As the simulator's `set`, for an input. */
  set(value: Literal | string): void;
}

/** One memory. `Word` is what its words are as plain data. */
export interface MemoryHandle<Word = bigint> {
  readonly depth: number;
  /** A word, as the simulator's `get` gives values. Throws if a bit is unknown. */
  get(address: number | bigint): Word;
  /** The bits of a word as `0`, `1` and `x`, most significant first. */
  bits(address: number | bigint): string;
  /** Changes a word and settles the design. */
  set(address: number | bigint, word: AnySettable): void;
  /** Changes the words from `start`, which is 0 by default. An `undefined` word, as from `readHex`, is skipped. */
  load(words: Iterable<AnySettable | undefined>, start?: number | bigint): void;
}

export class AccessorHandle implements SignalHandle {
  readonly width: number;
  readonly #circuit: Circuit;
  readonly #accessor: Accessor;
  #input: Accessor | undefined;

  constructor(circuit: Circuit, path: string) {
    this.#circuit = circuit;
    this.#accessor = circuit.accessors.signal(path);
    this.width = this.#accessor.probe.signal.width;
  }

  number(): number {
    return this.#accessor.number();
  }

  bigint(): bigint {
    return this.#accessor.bigint();
  }

  bits(): string {
    return this.#accessor.bits();
  }

  set(value: Literal | string): void {
    this.#input ??= this.#circuit.accessors.input(this.#accessor.name);
    this.#circuit.setSignal(this.#input, value);
  }
}

export function memoryHandle(circuit: Circuit, path: string): MemoryHandle<unknown> {
  const { engine } = circuit;
  const { scope, memory } = findMemory(circuit.scopes, checkName(path));
  const { depth, type } = memory;
  const shape = scope.netlist.wordShapes.get(memory);

  const checked = (given: number | bigint): number => {
    const address = typeof given === 'bigint' ? Number(given) : given;
    if (Number.isInteger(address) && address >= 0 && address < depth) return address;
    refuse(`\`${path}\` has no address ${String(given)}`, `its addresses are 0 to ${depth - 1}`);
  };
  const read = (address: number | bigint): Bits => engine.readWord(scope, memory, checked(address));
  const digits = (word: Bits): string => formatLevels({ ...word, floating: 0n }, type.width);
  const wordFor = (given: unknown, address: number): Bits => {
    const role = `\`${path}[${address}]\``;
    // A number stands for all bits of a composite word, so that a hex file can be loaded.
    if (!shape || (typeof given !== 'object' && typeof given !== 'string')) {
      const { value, unknown } = levelsOf(given, {
        type,
        width: type.width,
        direction: undefined,
        toString: () => role,
      });
      return { value, unknown };
    }
    const leaves = encode(shape, given, role);
    return shape.leaves.reduce(
      (word, leaf, at) => spliceBits(word, leaf.offset, leaf.type.width, leaves[at]),
      zeroBits,
    );
  };
  const write = (words: readonly (readonly [number, Bits])[]): void =>
    circuit.change(() => engine.writeWords(scope, memory, words));

  return {
    depth,
    get(address) {
      const word = read(address);
      const name = `${path}[${address}]`;
      if (word.unknown) {
        refuse(`\`${name}\` has unknown bits: ${digits(word)}`, 'a word is unknown until it is written or loaded');
      }
      const part = (offset: number, own: Type): bigint => numberOf(sliceBits(word, offset, own.width).value, own);
      const numbers = shape ? shape.leaves.map((leaf) => part(leaf.offset, leaf.type)) : [part(0, type)];
      return plainOf(shape ?? type, numbers, name);
    },
    bits: (address) => digits(read(address)),
    set: (address, word) => write([[checked(address), wordFor(word, checked(address))]]),
    load(words, start = 0) {
      const first = checked(start);
      write(
        [...checkIterable('`load`', words)].flatMap((word, index) =>
          word === undefined ? [] : [[checked(first + index), wordFor(word, first + index)] as const],
        ),
      );
    },
  };
}
