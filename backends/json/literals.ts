/** The text of types, constants, patterns and memory contents in rtlc JSON. */
import { type Bits, formatBits, mask } from '../../ir/core/bits.js';
import type { Pattern } from '../../ir/core/statements.js';
import type { Type } from '../../ir/core/types.js';
import type { JsonBits, JsonRow, JsonType } from '../../ir/formats/rtlc-json.js';
import type { Memory } from '../../ir/memory.js';

export function typeText({ signed, width }: Type): JsonType {
  return `${signed ? 's' : 'u'}${width}`;
}

function hexDigits({ value }: Bits, width: number): string {
  return width === 0 ? '' : value.toString(16).padStart(Math.ceil(width / 4), '0');
}

export function bitsText(bits: Bits, width: number): JsonBits {
  return bits.unknown === 0n ? `0x${hexDigits(bits, width)}` : `0b${formatBits(bits, width)}`;
}

export function patternText({ value, care }: Pattern, width: number): string {
  return formatBits({ value, unknown: mask(width) ^ care }, width).replaceAll('x', '?');
}

/** Rows end at fixed addresses, so that a change to one word changes one line. */
export function rowsOf({ init, type: { width } }: Memory): JsonRow[] {
  const wordsInRow = width <= 8 ? 32 : width <= 16 ? 16 : width <= 64 ? 8 : 1;
  const rows: JsonRow[] = [];
  let words: Bits[] = [];
  for (let end = 0; end <= init.length; end++) {
    const word = init[end];
    if (words.length > 0 && (!word || end % wordsInRow === 0)) {
      const address = end - words.length;
      if (words.some(({ unknown }) => unknown !== 0n)) {
        rows.push({ address, binary: words.map((each) => formatBits(each, width)).join(' ') });
      } else rows.push({ address, hex: words.map((each) => hexDigits(each, width)).join(' ') });
      words = [];
    }
    if (word) words.push(word);
  }
  return rows;
}
