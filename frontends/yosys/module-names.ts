/** Reads the names that Yosys gives to modules with parameters: `$paramod\fifo\DEPTH=s32'…` or `$paramod$hash\fifo`. */
import type { YosysValue } from '../../ir/formats/yosys-json.js';
import type { Variant } from '../module-names.js';
import type { Definition } from './parse.js';
import { digitsOf, plainName, textOf } from './values.js';

export function isDerived({ key }: Definition): boolean {
  return key.startsWith('$paramod');
}

/** The name that the module has in the source. */
export function sourceNameOf(definition: Definition): string {
  const { key } = definition;
  return plainName((isDerived(definition) ? /\\([^\\]+)/.exec(key)?.[1] : undefined) ?? key) || 'module';
}

function spelled(value: YosysValue): string {
  const digits = digitsOf(value);
  if (!digits || /[xz]/.test(digits)) return textOf(value);
  const number = digits.length === 32 ? BigInt.asIntN(32, BigInt(`0b${digits}`)) : BigInt(`0b${digits}`);
  return String(number).replace('-', 'n');
}

export function variantOf(definition: Definition): Variant {
  const values = Object.entries(definition.json.parameter_default_values ?? {});
  const parameters = new Map(values.map(([key, value]) => [key, spelled(value)]));
  return { name: sourceNameOf(definition), isPlain: !isDerived(definition), parameters };
}
