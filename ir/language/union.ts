import { known, numberOf, sliceBits } from '../core/bits.js';
import { assignment } from '../core/statements.js';
import { uint } from '../core/types.js';
import { resize } from '../logic/expressions.js';
import type { RtlSignal } from '../signal.js';
import { fail } from '../support/diagnostics.js';
import { callerLocation } from '../support/location.js';
import { type Arms, Codes, type EnumOptions } from './enumeration.js';
import {
  type Aggregate,
  accept,
  aggregate,
  assemble,
  type Composite,
  decode,
  describeShape,
  type InputOf,
  leavesOf,
  nameOf,
  type PlainOf,
  pack,
  type Shape,
  signalsOf,
  unpack,
  type Value,
  type ValueOf,
} from './shapes.js';

/** The payload of each variant, or `null` for one that has none. */
export type Variants = Readonly<Record<string, Shape | null>>;

/** A variant without a payload by its name, and any other as `{ Name: payload }`. */
export type UnionInput<T> =
  { [K in keyof T]: T[K] extends null ? K : { readonly [N in K]: InputOf<T[K]> } }[keyof T] | UnionValue<T>;

export type UnionPlain<T> = { [K in keyof T]: T[K] extends null ? K : { [N in K]: PlainOf<T[K]> } }[keyof T];

export interface UnionValue<T> extends Aggregate<UnionInput<T>> {
  /** 1 when the value is one of these variants. */
  is(...variants: readonly (keyof T & string)[]): RtlSignal<1>;
  /** A `switch` that must cover every variant, and hands each arm its payload. A tag that is no variant takes the last arm. */
  match(arms: Arms<{ readonly [K in keyof T]: (payload: ValueOf<T[K]>) => void }>): void;
}

export type Union<T> = Composite<UnionValue<T>, UnionInput<T>, UnionPlain<T>>;

type AnyArms = Readonly<Partial<Record<string, (payload?: Value) => void>>>;

/** Gives the fields of a payload names in the HDL, such as `command_Load_address`. */
function label(name: string, shape: Shape, payload: Value): void {
  for (const [index, { suffix, type, symbols }] of leavesOf(shape).entries()) {
    const value = signalsOf(payload)[index];
    if (!value.netlist || value.constant || value.netlist.findSignal(name + suffix)) continue;
    const { location } = value;
    value.netlist.drafts.outside(() => {
      const wire = value.netlist?.addWire(type, { name: name + suffix, label: true, symbols, location });
      if (wire) value.netlist?.drafts.append(assignment(wire, value, location));
    });
  }
}

/** A tagged union: one of several variants, each with its own payload. In the HDL it is `value_tag` and `value_payload`. */
export function union<T extends Variants>(name: string, variants: T, options?: EnumOptions): Union<T>;
export function union(name: string, variants: Variants, options: EnumOptions = {}): Composite {
  const codes = new Codes(name, Object.keys(variants), options);
  const payloads = Object.values(variants).map((payload) => payload ?? uint(0));
  const width = payloads.reduce((widest, payload) => Math.max(widest, payload.width), 0);
  const payloadOf = (value: Aggregate, variant: string): Value | undefined => {
    const payloadShape = Object.hasOwn(variants, variant) ? variants[variant] : null;
    if (!payloadShape) return undefined;
    const payload = assemble(payloadShape, unpack(payloadShape, value.signals[1]));
    if (nameOf(value)) label(`${nameOf(value)}_${variant}`, payloadShape, payload);
    return payload;
  };
  const shape: Composite = {
    width: codes.type.width + width,
    description: `union ${codes.description} with ${payloads.map(describeShape).join(' | ')}`,
    leaves: [
      { suffix: '_tag', type: codes.type, offset: width, symbols: codes.symbols },
      { suffix: '_payload', type: uint(width), offset: 0 },
    ],
    assemble(signals) {
      const value = aggregate(shape, signals);
      return {
        ...value,
        is: (...among: string[]) => codes.isAmong(signals[0], among),
        match: (arms: AnyArms) =>
          codes.match(signals[0], arms, (variant) => arms[variant]?.(payloadOf(value, variant)), callerLocation()),
      };
    },
    accept(input, role) {
      const entries = typeof input === 'object' && input !== null ? Object.entries(input) : [[input, undefined]];
      if (entries.length !== 1)
        fail('type', `${role} takes one variant of \`${name}\``, "write `'Name'` or `{ Name: payload }`");
      const [[variant, given]] = entries;
      const tag = codes.constant(variant);
      const payloadShape = variants[String(variant)];
      if ((given === undefined) !== (payloadShape === null)) {
        fail('type', `the variant \`${variant}\` of \`${name}\` ${payloadShape ? 'needs a' : 'has no'} payload`);
      }
      const payload = payloadShape ?? uint(0);
      // Zeros fill the rest, so that equal values have equal bits.
      return [tag, resize(pack(payload, accept(payload, given ?? 0, `the payload of \`${variant}\``)), width)];
    },
    decode([tag, bits]) {
      const variant = codes.memberWith(tag);
      const payload = variants[variant];
      if (!payload) return variant;
      const numbers = leavesOf(payload).map(({ offset, type }) =>
        numberOf(sliceBits(known(bits), offset, type.width).value, type),
      );
      return { [variant]: decode(payload, numbers) };
    },
  };
  return shape;
}
