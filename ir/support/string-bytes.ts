/**
 * Converts between strings and bytes. A Verilog string is a list of bytes, which need not be UTF-8. In a string
 * parameter, a byte that is not UTF-8 is held as a lone surrogate: 0xE9 is U+DCE9. Valid text has no lone surrogates.
 */

const rawByte = /[\uDC80-\uDCFF]/u;
const rawBase = 0xdc00;

/** The string that holds exactly these bytes, whatever they mean. */
export function rawString(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => String.fromCharCode(byte < 0x80 ? byte : rawBase + byte)).join('');
}

export function hasRawBytes(text: string): boolean {
  return rawByte.test(text);
}

/** The bytes of a string: UTF-8, and raw bytes as they are. */
export function bytesOf(text: string): number[] {
  const encoder = new TextEncoder();
  return [...text].flatMap((each) => (hasRawBytes(each) ? [each.charCodeAt(0) - rawBase] : [...encoder.encode(each)]));
}
