import { fail } from '../support/diagnostics.js';
import { suggest } from '../support/suggest.js';
import {
  type Aggregate,
  accept,
  aggregate,
  assemble,
  type Composite,
  decode,
  describeShape,
  type InputOf,
  nestedLeaves,
  type PlainOf,
  type Shape,
  splitLeaves,
  type ValueOf,
} from './shapes.js';

export type Fields = Readonly<Record<string, Shape>>;

export type StructInput<F> = { readonly [K in keyof F]: InputOf<F[K]> };

/** A struct's fields are its properties. */
export type StructValue<F> = { readonly [K in keyof F]: ValueOf<F[K]> } & Aggregate<StructInput<F>>;

export interface Struct<F> extends Composite<StructValue<F>, StructInput<F>, { [K in keyof F]: PlainOf<F[K]> }> {
  readonly fields: F;
}

const members: readonly string[] = ['shape', 'signals', 'assign', 'eq', 'ne'];

/** The entries of an object that must have just the wanted keys, in their order. */
export function entriesFor(wanted: readonly string[], given: unknown, role: string, kind: string): unknown[] {
  if (typeof given !== 'object' || given === null || Array.isArray(given)) {
    fail('type', `${role} needs an object with the ${kind}s ${wanted.join(', ')}`);
  }
  const entries = new Map(Object.entries(given));
  for (const key of entries.keys())
    if (!wanted.includes(key)) fail('type', `${role} has no ${kind} \`${key}\``, suggest(key, wanted));
  const missing = wanted.filter((key) => entries.get(key) === undefined);
  if (missing.length > 0)
    fail('type', `${role} also needs the ${kind} ${missing.map((key) => `\`${key}\``).join(', ')}`);
  return wanted.map((key) => entries.get(key));
}

/** A type with named fields. Each field is a signal of its own in the HDL, named `value_field`. */
export function struct<F extends Fields>(fields: F): Struct<F>;
export function struct(fields: Fields): Composite & { readonly fields: Fields } {
  const names = Object.keys(fields);
  const shapes = Object.values(fields);
  const taken = names.find((name) => members.includes(name) || /^\d+$/.test(name));
  if (taken)
    fail(
      'name',
      `a field cannot be named \`${taken}\``,
      `every struct has ${members.join(', ')}, and numbers lose their order`,
    );
  const description = `struct { ${names.map((name, index) => `${name}: ${describeShape(shapes[index])}`).join(', ')} }`;
  const width = shapes.reduce((sum, shape) => sum + shape.width, 0);
  let offset = width;
  const leaves = shapes.flatMap((shape, index) => {
    offset -= shape.width;
    return nestedLeaves(shape, names[index], offset);
  });
  const byField = <T, R>(entries: readonly T[], make: (shape: Shape, own: T[]) => R): Record<string, R> =>
    Object.fromEntries(splitLeaves(shapes, entries).map((own, index) => [names[index], make(shapes[index], own)]));
  const shape: Composite & { readonly fields: Fields } = {
    fields,
    width,
    description,
    leaves,
    assemble: (signals) => Object.freeze({ ...byField(signals, assemble), ...aggregate(shape, signals) }),
    accept: (input, role) =>
      entriesFor(names, input, role, 'field').flatMap((each, index) =>
        accept(shapes[index], each, `the field \`${names[index]}\` of ${role}`),
      ),
    decode: (numbers) => byField(numbers, decode),
  };
  return shape;
}
