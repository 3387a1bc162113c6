/** Decodes names, parameters, attributes and source locations from the form in which Yosys writes them. */
import { isUtf8 } from 'node:buffer';
import { parseBits } from '../../ir/core/bits.js';
import type { Parameter } from '../../ir/core/cells.js';
import { type Attributes, type AttributeValue, isKept, noAttributes } from '../../ir/core/declaration.js';
import { uint } from '../../ir/core/types.js';
import type { Named, YosysValue } from '../../ir/formats/yosys-json.js';
import type { SourceLocation } from '../../ir/support/location.js';
import { rawString } from '../../ir/support/string-bytes.js';

export type Values = Named<YosysValue>;

/** Yosys escapes a byte above 127 as `\uFFFFFFC3`, which JSON reads as one character and four more. */
function repaired(text: string, notUtf8 = (bytes: Buffer): string => bytes.toString('latin1')): string {
  if (!text.includes('\uFFFF')) return text;
  return text.replace(/(?:\uFFFFFF[0-9A-F]{2})+/g, (run) => {
    const bytes = Buffer.from(run.replaceAll('\uFFFFFF', ''), 'hex');
    return isUtf8(bytes) ? bytes.toString('utf8') : notUtf8(bytes);
  });
}

export function plainName(key: string): string {
  return repaired(key.length > 1 && key[0] === '\\' ? key.slice(1) : key);
}

/** The binary digits of a value, most significant first, or nothing if it is text. */
export function digitsOf(value: YosysValue): string | undefined {
  if (typeof value === 'string') return /^[01xz]*$/.test(value) ? value : undefined;
  if (!Number.isSafeInteger(value)) return undefined;
  return (value < 0 ? value >>> 0 : value).toString(2).padStart(32, '0');
}

export function textOf(value: YosysValue, notUtf8?: (bytes: Buffer) => string): string {
  const text = String(value);
  return repaired(/^[01xz]* +$/.test(text) ? text.slice(0, -1) : text, notUtf8);
}

export function isSet(value: YosysValue | undefined): boolean {
  return typeof value === 'string' ? /[^0xz]/.test(value) : Boolean(value);
}

/** Attributes that Yosys uses internally, and attributes whose effect is already in the netlist. */
const droppedAttribute = new RegExp(
  '^(src|hdlname|scopename|top|init|reg|blackbox|whitebox|noblackbox|dynports|cells_not_processed|module_not_derived|' +
    'reprocess_after|unused_bits|nosync|force_downto|force_upto|wiretype|single_bit_vector|defaultvalue|wand|wor|' +
    'full_case|parallel_case|mem2reg|is_interface|original_name|(always|enum|interfaces?|abc9?|techmap)_.*)$',
);

function attributeValue(name: string, value: YosysValue): AttributeValue {
  if (typeof value === 'string' && /^[01]+$/.test(value)) {
    const number = Number.parseInt(value, 2);
    if (name === 'keep') return number !== 0;
    return Number.isSafeInteger(number) ? number : value;
  }
  return typeof value === 'string' ? textOf(value) : value;
}

export function attributesFrom(values: Values): Attributes {
  let attributes: Map<string, AttributeValue> | undefined;
  for (const key in values) {
    if (key === 'src' || droppedAttribute.test(key)) continue;
    attributes ??= new Map();
    attributes.set(plainName(key), attributeValue(key, values[key]));
  }
  return attributes ?? noAttributes;
}

/** Whether a net or cell is marked to stay. */
export function isMarked({ attributes }: { readonly attributes: Values }): boolean {
  return isKept(attributesFrom(attributes));
}

/**
 * The format has no signs and no reals. Yosys writes a real as text with six decimals, and a plain integer as 32 bits.
 * So 32 bits are taken as an integer if they are from -32,768 to 2³¹ - 1, and otherwise as a bit pattern.
 */
export function parameterFrom(value: YosysValue): Parameter {
  if (typeof value === 'number' && !Number.isInteger(value)) return { kind: 'real', value };
  if (typeof value === 'number' && value === (value | 0)) return { kind: 'integer', value };
  const digits = digitsOf(value);
  if (!digits) {
    const text = textOf(value, rawString);
    return /^-?\d+\.\d{6}$/.test(text) ? { kind: 'real', value: Number(text) } : { kind: 'string', value: text };
  }
  if (/^(0[01]{31}|1{17}[01]{15})$/.test(digits)) return { kind: 'integer', value: Number.parseInt(digits, 2) | 0 };
  return { kind: 'bits', type: uint(digits.length), value: parseBits(digits) };
}

/** The first real place in a `src` attribute, which is `file:line.column-line.column`, or several joined by `|`. */
export function locationFrom({ src }: Values, fileName: (file: string) => string): SourceLocation | undefined {
  if (typeof src !== 'string') return undefined;
  for (const place of src.split('|')) {
    const match = /^(.+):([1-9]\d*)(?:\.(\d+)(?:-\d+\.\d+)?)?$/s.exec(place);
    if (match) return { file: fileName(repaired(match[1])), line: Number(match[2]), column: Number(match[3]) || 1 };
  }
  return undefined;
}
