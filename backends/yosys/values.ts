/** The text of names, parameters and attributes in Yosys JSON. */
import { formatBits } from '../../ir/core/bits.js';
import type { Parameter } from '../../ir/core/cells.js';
import type { Attributes, AttributeValue } from '../../ir/core/declaration.js';
import { bytesOf, hasRawBytes } from '../../ir/support/string-bytes.js';
import { NameScope } from '../hdl/names.js';

/** Members in order. An object would move those with integer-like names to the front. */
export type Members<T> = readonly (readonly [string, T])[];

/** Yosys takes any name without white space or control characters. */
export function newScope(): NameScope {
  return new NameScope({
    reserved: new Set(),
    caseSensitive: true,
    identifier: /^[^\s\p{Cc}]+$/u,
    verbatim: (name) => name,
  });
}

/** The key for a name that the author chose. */
export function publicName(name: string): string {
  return /^[$\\\d]/.test(name) ? `\\${name}` : name;
}

export function integer(value: number | boolean): string {
  return (Number(value) >>> 0).toString(2).padStart(32, '0');
}

export function text(value: string): string {
  return /^[01xz]* *$/.test(value) ? `${value} ` : value;
}

function attributeValue(value: AttributeValue): string {
  return typeof value === 'boolean' || (typeof value === 'number' && value === value >>> 0)
    ? integer(value)
    : text(String(value));
}

export function attributeMembers(attributes: Attributes): [string, string][] {
  const scope = newScope();
  return [...attributes].map(([key, value]) => [publicName(scope.claim(key)), attributeValue(value)]);
}

/** Whether a real survives the six decimals with which Yosys writes it. */
export function hasSixDecimals(value: number): boolean {
  return Number(value.toFixed(6)) === value;
}

/** A negative integer is a JSON number, the one form that Yosys reads as signed. A real is text, as Yosys writes it. */
export function parameterValue(parameter: Parameter): string | number {
  switch (parameter.kind) {
    case 'string':
      // JSON cannot hold bytes that are not UTF-8. To Yosys, their bits are the same value.
      if (!hasRawBytes(parameter.value)) return text(parameter.value);
      return bytesOf(parameter.value)
        .map((byte) => byte.toString(2).padStart(8, '0'))
        .join('');
    case 'boolean':
    case 'integer':
      return Number(parameter.value) < 0 ? Number(parameter.value) : integer(parameter.value);
    case 'real':
      return hasSixDecimals(parameter.value) ? parameter.value.toFixed(6) : String(parameter.value);
    case 'bits':
      return formatBits(parameter.value, parameter.type.width);
  }
}

/** A JSON object on one line. */
export function inlineObject(members: Members<unknown>): string {
  return `{${members.map(([key, value]) => `${JSON.stringify(key)}: ${JSON.stringify(value)}`).join(', ')}}`;
}

/** A JSON object with a line for each member. The values are JSON text already. */
export function blockObject(members: Members<string>, indent: string): string {
  if (members.length === 0) return '{}';
  return `{\n${members.map(([key, value]) => `${indent}  ${JSON.stringify(key)}: ${value}`).join(',\n')}\n${indent}}`;
}
