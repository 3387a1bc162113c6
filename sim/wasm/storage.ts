/** Owns the engine's WebAssembly memory, reads and writes it from JavaScript, and instantiates modules that use it. */

import type { RtlSignal } from '../../ir/signal.js';
import { failAt } from '../../ir/support/diagnostics.js';
import { isOutOfMemory, memoryCause, memoryRemedy } from '../../ir/support/out-of-memory.js';
import type { Assembly } from './encoder.js';
import { type Column, type Layout, scaleOf } from './layout.js';
import { type Words, wordBits } from './wide.js';

const pageBytes = 2 ** 16;

/** A function of a compiled module. */
export type Compiled = (argument?: number) => number;

/** The parts of the WebAssembly API that the engine uses. Every runtime has them, but only browsers' types declare them. */
declare const WebAssembly: {
  Memory: new (limits: { initial: number }) => { readonly buffer: ArrayBuffer; grow(pages: number): number };
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { readonly exports: Readonly<Record<string, Compiled>> };
};

function allocating<T>(allocate: () => T): T {
  try {
    return allocate();
  } catch (error) {
    if (!isOutOfMemory(error)) throw error;
    const help = `${memoryRemedy}, or choose the engine \`interpreter\``;
    failAt([], 'memory', `the simulator's \`wasm\` engine cannot get memory: ${memoryCause}`, help);
  }
}

/** The memory that all modules of one engine share, as JavaScript sees it. */
export class Storage {
  readonly #memory = allocating(() => new WebAssembly.Memory({ initial: 0 }));
  view: DataView = new DataView(this.#memory.buffer);

  constructor(readonly layout: Layout) {}

  /** Makes room for all that has been laid out. */
  grow(): void {
    const missing = Math.ceil((this.layout.size - this.view.byteLength) / pageBytes);
    if (missing <= 0) return;
    allocating(() => this.#memory.grow(missing));
    this.view = new DataView(this.#memory.buffer);
  }

  instantiate(assembly: Assembly): Readonly<Record<string, Compiled>> {
    this.grow();
    const imports = { design: { memory: this.#memory } };
    return allocating(() => new WebAssembly.Instance(new WebAssembly.Module(assembly.toBytes()), imports)).exports;
  }

  bytes(start: number, end: number): Uint8Array {
    return new Uint8Array(this.view.buffer, start, end - start);
  }

  #get(address: number, scale: number): bigint {
    const { view } = this;
    if (scale === 3) return view.getBigUint64(address, true);
    return BigInt(
      scale === 2
        ? view.getUint32(address, true)
        : scale === 1
          ? view.getUint16(address, true)
          : view.getUint8(address),
    );
  }

  #put(address: number, scale: number, value: bigint): void {
    const { view } = this;
    if (scale === 3) view.setBigUint64(address, value, true);
    else if (scale === 2) view.setUint32(address, Number(value), true);
    else if (scale === 1) view.setUint16(address, Number(value), true);
    else view.setUint8(address, Number(value));
  }

  read(words: Words): bigint {
    return join(words, (word: RtlSignal) => this.#get(this.layout.slotOf(word), scaleOf(word)));
  }

  write(words: Words, value: bigint): void {
    split(words, value, (word, part) => this.#put(this.layout.slotOf(word), scaleOf(word), part));
  }

  readElement(columns: readonly Column[], index: number): bigint {
    return join(columns, ({ address, scale }) => this.#get(address + index * 2 ** scale, scale));
  }

  writeElement(columns: readonly Column[], index: number, value: bigint): void {
    split(columns, value, ({ address, scale }, part) => this.#put(address + index * 2 ** scale, scale, part));
  }
}

function join<T>(parts: readonly T[], get: (part: T) => bigint): bigint {
  return parts.length === 1
    ? get(parts[0])
    : parts.reduceRight((high, part) => (high << BigInt(wordBits)) | get(part), 0n);
}

function split<T>(parts: readonly T[], value: bigint, put: (part: T, word: bigint) => void): void {
  if (parts.length === 1) put(parts[0], value);
  else
    for (const [index, part] of parts.entries()) put(part, BigInt.asUintN(wordBits, value >> BigInt(index * wordBits)));
}
