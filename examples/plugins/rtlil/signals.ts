/** The text of signals, constants and attributes in RTLIL. */
import { type Bits, formatBits, type Hdl, NameScope, nameRules } from 'rtlc';

/** The author's names start with a backslash and generated names with `$`, so no name can clash with a keyword. */
export const names = nameRules([], { identifier: /[!-~]+/ });

/** A constant digit, or one bit of a wire. */
export type Bit = string | { readonly wire: string; readonly width: number; readonly index: number };

/** The least significant bit comes first. */
export type Signal = readonly Bit[];

export function wireBits(wire: string, width: number): Signal {
  return Array.from({ length: width }, (_, index) => ({ wire, width, index }));
}

export function netBits({ name, type }: Hdl.Net): Signal {
  return wireBits(`\\${name}`, type.width);
}

export function constantBits(bits: Bits, width: number): Signal {
  return [...formatBits(bits, width)].reverse();
}

export function filled(bit: Bit, width: number): Signal {
  return new Array<Bit>(width).fill(bit);
}

export function isConstant(signal: Signal): boolean {
  return signal.every((bit) => typeof bit === 'string');
}

/** The longest stretches, as `[start, end)`, in which each item `follows` the one before. */
export function stretches<T>(items: readonly T[], follows: (before: T, item: T) => boolean): [number, number][] {
  const starts = [...items.keys()].filter((at) => at === 0 || !follows(items[at - 1], items[at]));
  return starts.map((start, at) => [start, starts[at + 1] ?? items.length]);
}

function continues(before: Bit, bit: Bit): boolean {
  if (typeof before === 'string' || typeof bit === 'string') return typeof before === typeof bit;
  return before.wire === bit.wire && before.index + 1 === bit.index;
}

export function spell(signal: Signal): string {
  const chunks = stretches(signal, continues).map(([start, end]) => {
    const first = signal[start];
    const width = end - start;
    if (typeof first === 'string') return `${width}'${signal.slice(start, end).reverse().join('')}`;
    if (width === first.width) return first.wire;
    return `${first.wire} [${width > 1 ? `${first.index + width - 1}:` : ''}${first.index}]`;
  });
  return chunks.length === 1 ? chunks[0] : ['{', ...chunks.reverse(), '}'].join(' ');
}

export function quoted(text: string): string {
  const characters = Array.from(new TextEncoder().encode(text), (byte) => {
    const character = String.fromCharCode(byte);
    return /[ -~]/.test(character) && !/["\\]/.test(character) ? character : `\\${byte.toString(8).padStart(3, '0')}`;
  });
  return `"${characters.join('')}"`;
}

export function attributeLines(attributes: Hdl.Net['attributes']): string[] {
  const scope = new NameScope(names);
  return Array.from(attributes, ([key, value]) => {
    const isInteger = typeof value === 'boolean' || (typeof value === 'number' && value === (value | 0));
    return `attribute \\${scope.claim(key)} ${isInteger ? Number(value) : quoted(String(value))}`;
  });
}
