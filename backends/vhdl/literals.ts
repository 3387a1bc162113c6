/** The VHDL types of nets and values, and the text of constants and strings. */
import { type Bits, formatBits, mask, numberOf } from '../../ir/core/bits.js';
import type { Type } from '../../ir/core/types.js';
import { bytesOf } from '../../ir/support/string-bytes.js';
import type { Expression, Net } from '../hdl/syntax.js';

/** The VHDL type of a value. */
export type Form = 'std_logic' | 'boolean' | 'unsigned' | 'signed' | 'std_logic_vector';

export function numericForm({ signed }: Type): 'signed' | 'unsigned' {
  return signed ? 'signed' : 'unsigned';
}

/** The form of a value that is not a port and is not driven by one. */
export function innerForm(type: Type): Form {
  return type.width === 1 ? 'std_logic' : numericForm(type);
}

/** A net that a port drives has the port's type, which spares a conversion on the formal side. */
export function formOf({ type, direction, driver }: Net): Form {
  const outer = direction !== undefined || driver === 'instance' || driver === 'bus';
  return outer && type.width > 1 ? 'std_logic_vector' : innerForm(type);
}

export function subtype(form: Form, width: number): string {
  return form === 'std_logic' ? form : `${form}(${width - 1} downto 0)`;
}

/** A bit string, whose type its context must give. */
export function bitString(bits: Bits, width: number): string {
  if (bits.unknown || width % 4 !== 0) return `"${formatBits(bits, width).toUpperCase()}"`;
  return `x"${bits.value
    .toString(16)
    .toUpperCase()
    .padStart(width / 4, '0')}"`;
}

/** The character that every bit of a constant is, if there is one. */
export function uniformBit({ value, unknown }: Bits, width: number): string | undefined {
  if (unknown) return unknown === mask(width) ? "'X'" : undefined;
  return value === 0n ? "'0'" : value === mask(width) ? "'1'" : undefined;
}

/** The value of a constant, if it reads well as an `integer`. */
export function smallInteger(expression: Expression, type: Type = expression.type): bigint | undefined {
  if (expression.kind !== 'constant' || expression.bits.unknown || expression.symbol) return undefined;
  const value = numberOf(expression.bits.value, type);
  const limit = type.width % 4 === 0 ? 1024n : 2n ** 31n;
  return value > -limit && value < limit ? value : undefined;
}

/** An expression of type `string` that holds exactly the UTF-8 bytes of the text. */
export function stringLiteral(text: string): string {
  const escaped = text.replaceAll('"', '""').replace(/[^ -~]/gu, (character) => {
    const bytes = Array.from(bytesOf(character), (byte) => `character'val(${byte})`);
    return `" & ${bytes.join(' & ')} & "`;
  });
  return `"${escaped}"`;
}
