/**
 * Writes the part of the WebAssembly binary format that the engine needs: integer functions and one imported memory.
 */

export type ValueType = typeof i32 | typeof i64;
export const i32 = 0x7f;
export const i64 = 0x7e;

export const control = {
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  end: 0x0b,
  br: 0x0c,
  brIf: 0x0d,
  brTable: 0x0e,
  return: 0x0f,
  call: 0x10,
  select: 0x1b,
} as const;

/** The opcodes of an instruction for `i32` and for `i64`. */
const numeric = {
  eqz: [0x45, 0x50],
  eq: [0x46, 0x51],
  ne: [0x47, 0x52],
  ltS: [0x48, 0x53],
  ltU: [0x49, 0x54],
  leS: [0x4c, 0x57],
  leU: [0x4d, 0x58],
  popcnt: [0x69, 0x7b],
  add: [0x6a, 0x7c],
  sub: [0x6b, 0x7d],
  mul: [0x6c, 0x7e],
  divU: [0x6e, 0x80],
  remU: [0x70, 0x82],
  and: [0x71, 0x83],
  or: [0x72, 0x84],
  xor: [0x73, 0x85],
  shl: [0x74, 0x86],
  shrS: [0x75, 0x87],
  shrU: [0x76, 0x88],
  rotr: [0x78, 0x8a],
} as const;

export type Numeric = keyof typeof numeric;

/** The opcodes that load and store 1, 2, 4 and 8 bytes, by the logarithm of the size. */
const loads = [0x2d, 0x2f, 0x28, 0x29];
const stores = [0x3a, 0x3b, 0x36, 0x37];

export function typeFor(width: number): ValueType {
  return width > 32 ? i64 : i32;
}

function appendUnsigned(bytes: number[], value: number): void {
  let rest = value;
  for (; rest > 0x7f; rest >>>= 7) bytes.push((rest & 0x7f) | 0x80);
  bytes.push(rest);
}

/** The instructions of one function. */
export class Code {
  readonly bytes: number[] = [];
  readonly locals: ValueType[] = [];

  /** A function either takes and returns nothing, or takes and returns one `i32`, which is then local 0. */
  constructor(readonly counts = false) {}

  /** An opcode and its unsigned immediates. */
  op(opcode: number, ...immediates: readonly number[]): this {
    this.bytes.push(opcode);
    return this.immediates(immediates);
  }

  immediates(values: readonly number[]): this {
    for (const value of values) appendUnsigned(this.bytes, value);
    return this;
  }

  /** Opens a `block`, `loop` or `if` that yields nothing. */
  open(kind: 'block' | 'loop' | 'if'): this {
    return this.op(control[kind], 0x40);
  }

  end(): this {
    return this.op(control.end);
  }

  numeric(type: ValueType, name: Numeric): this {
    return this.op(numeric[name][type === i64 ? 1 : 0]);
  }

  constant(type: ValueType, value: bigint | number): this {
    this.bytes.push(type === i64 ? 0x42 : 0x41);
    if (value >= 0 && value < 0x40) return this.immediates([Number(value)]);
    for (let rest = BigInt.asIntN(type === i64 ? 64 : 32, BigInt(value)); ; rest >>= 7n) {
      const last = rest >= -0x40n && rest < 0x40n;
      this.bytes.push(Number(rest & 0x7fn) | (last ? 0 : 0x80));
      if (last) return this;
    }
  }

  /** Applies an instruction with a constant as its second operand. */
  with(type: ValueType, name: Numeric, value: bigint | number): this {
    return this.constant(type, value).numeric(type, name);
  }

  /** Changes the type of the value on the stack, keeping its low bits. */
  convert(from: ValueType, to: ValueType): this {
    return from === to ? this : this.op(to === i64 ? 0xad : 0xa7);
  }

  newLocal(type: ValueType): number {
    return this.locals.push(type) - 1 + Number(this.counts);
  }

  get(local: number): this {
    return this.op(0x20, local);
  }

  set(local: number): this {
    return this.op(0x21, local);
  }

  /** Loads 2^`scale` bytes from the address on the stack plus `offset`. */
  load(scale: number, offset: number): this {
    return this.op(loads[scale], scale, offset);
  }

  store(scale: number, offset: number): this {
    return this.op(stores[scale], scale, offset);
  }
}

function concatenated(parts: readonly ArrayLike<number>[]): Uint8Array<ArrayBuffer> {
  const all = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const part of parts) {
    all.set(part, at);
    at += part.length;
  }
  return all;
}

function unsigned(...values: readonly number[]): number[] {
  return new Code().immediates(values).bytes;
}

function sized(parts: readonly ArrayLike<number>[]): Uint8Array {
  const content = concatenated(parts);
  return concatenated([unsigned(content.length), content]);
}

function section(id: number, entries: readonly ArrayLike<number>[]): Uint8Array {
  return concatenated([[id], sized([unsigned(entries.length), ...entries])]);
}

const text = (name: string): Uint8Array => sized([new TextEncoder().encode(name)]);

/** A module under construction. */
export class Assembly {
  readonly #functions: { readonly counts: boolean; readonly body: Uint8Array }[] = [];
  readonly #exports: Uint8Array[] = [];

  /** Adds a function that runs the parts in turn, and returns its index. The first part declares the locals. */
  add(...parts: readonly Code[]): number {
    const [{ locals, counts }] = parts;
    const declarations = [unsigned(locals.length), locals.flatMap((type) => [1, type])];
    return (
      this.#functions.push({
        counts,
        body: sized([...declarations, ...parts.map(({ bytes }) => bytes), [control.end]]),
      }) - 1
    );
  }

  export(name: string, index: number): void {
    this.#exports.push(concatenated([text(name), unsigned(0, index)]));
  }

  toBytes(): Uint8Array<ArrayBuffer> {
    const functionType = 0x60;
    const memoryKind = 0x02;
    return concatenated([
      [0x00, 0x61, 0x73, 0x6d, 0x01, 0x00, 0x00, 0x00],
      section(1, [
        [functionType, 0, 0],
        [functionType, 1, i32, 1, i32],
      ]),
      section(2, [concatenated([text('design'), text('memory'), [memoryKind, 0, 0]])]),
      section(
        3,
        this.#functions.map(({ counts }) => [Number(counts)]),
      ),
      section(7, this.#exports),
      section(
        10,
        this.#functions.map(({ body }) => body),
      ),
    ]);
  }
}
