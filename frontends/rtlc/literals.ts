/** Reads types, constants, patterns, attributes and the contents of memories. */
import { type Bits, known, mask, parseBits } from '../../ir/core/bits.js';
import type { Parameter } from '../../ir/core/cells.js';
import { type Attributes, type AttributeValue, noAttributes } from '../../ir/core/declaration.js';
import type { Undefined } from '../../ir/core/operators.js';
import type { Pattern } from '../../ir/core/statements.js';
import { type Type, typeOf } from '../../ir/core/types.js';
import type { JsonParameter, JsonRow } from '../../ir/formats/rtlc-json.js';
import { limits } from '../../ir/support/limits.js';
import { type Field, type Members, Table } from './field.js';

export function readType(field: Field): Type {
  const { value } = field;
  if (typeof value !== 'string' || !/^[us](0|[1-9]\d*)$/.test(value)) field.expected('a type such as "u8" or "s8"');
  const width = Number(value.slice(1));
  if (width > limits.width) field.fail(`is wider than the limit of ${limits.width} bits`, undefined, 'limit');
  return typeOf(value[0] === 's', width);
}

export function readOffset(field: Field): number {
  return field.present ? field.integer(0, limits.width) : 0;
}

export function readUndefined(field: Field): Undefined {
  return field.present ? field.choice(['zero', 'x']) : 'zero';
}

/** Every digit has to be there, so a lost one is noticed and a short file cannot stand for a huge one. */
function bitsFrom(digits: string, hex: boolean, width: number): Bits | undefined {
  if (!hex) return digits.length === width && !/[^01x]/.test(digits) ? parseBits(digits) : undefined;
  if (digits.length !== Math.ceil(width / 4) || /[^\da-f]/i.test(digits)) return undefined;
  const value = BigInt(`0x0${digits}`);
  return value <= mask(width) ? known(value) : undefined;
}

export function readBits(field: Field, { width }: Type): Bits {
  const text = field.text();
  const bits = /^0[xb]/.test(text) ? bitsFrom(text.slice(2), text[1] === 'x', width) : undefined;
  const help = `write 0x and ${Math.ceil(width / 4)} hexadecimal digits, or 0b and ${width} of 0, 1 and x`;
  return bits ?? field.expected(`a value of ${width} bits`, help);
}

export function readPattern(field: Field, width: number): Pattern {
  const text = field.text();
  if (text.length !== width || /[^01?]/.test(text)) field.expected(`${width} of the characters 0, 1 and ?`);
  const { value, unknown } = parseBits(text);
  return { value, care: mask(width) ^ unknown };
}

export function readRows(rows: Field, { width }: Type, depth: number): Bits[] {
  const init: Bits[] = [];
  for (const row of rows.list()) {
    row.object((member: Members<JsonRow>) => {
      const hex = !member('binary').present;
      const field: Field = member(hex ? 'hex' : 'binary');
      let address = member('address').integer(0, depth - 1);
      if (address < init.length) member('address').fail('must lie past the end of the row before');
      for (const digits of field.text().split(' ')) {
        if (address >= depth) field.fail(`runs past the memory's ${depth} words`);
        init[address] =
          bitsFrom(digits, hex, width) ?? field.fail(`has no word of ${width} bits for address ${address}`);
        address++;
      }
    });
  }
  return init;
}

export function readAttributes(field: Field): Attributes {
  if (!field.present) return noAttributes;
  const attributes = new Map<string, AttributeValue>();
  for (const pair of field.list()) {
    const [name, content] = pair.tuple('name', 'value');
    const { value } = content;
    if (attributes.has(name.text())) name.fail('repeats an attribute', undefined, 'duplicate-name');
    if (typeof value === 'object') content.expected('a string, a number, true or false');
    attributes.set(name.text(), typeof value === 'string' || typeof value === 'boolean' ? value : content.number());
  }
  return attributes;
}

function readParameter(member: Members<JsonParameter>): Parameter {
  const kind = member('kind').choice(['string', 'boolean', 'integer', 'real', 'bits']);
  const value = member('value');
  switch (kind) {
    case 'string':
      return { kind, value: value.text() };
    case 'boolean':
      return { kind, value: value.present ? value.flag() : value.expected('true or false') };
    case 'integer':
      return { kind, value: value.integer(-(2 ** 31), 2 ** 31 - 1) };
    case 'real':
      return { kind, value: value.number() };
    case 'bits': {
      const type = readType(member('type'));
      if (type.width === 0) member('type').expected('a type of at least one bit');
      return { kind, type, value: readBits(value, type) };
    }
  }
}

export function readParameters(field: Field): Map<string, Parameter> {
  const parameters = new Table<Parameter>('a parameter');
  for (const each of field.list()) {
    each.object((member: Members<JsonParameter>) => parameters.set(member('name'), readParameter(member)));
  }
  return parameters.entries;
}
