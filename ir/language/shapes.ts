/**
 * Structs, enums, unions and arrays exist only while a design is built. A value of such a type is a list of plain
 * signals, which are called its *leaves*. Passes and back ends see only the leaves.
 */
import { assignTo } from '../builder/assign.js';
import { refusePromise, typed } from '../builder/operands.js';
import type { Symbols } from '../core/declaration.js';
import { isSignal } from '../core/new-signal.js';
import { checkType, type Type, typeName, uint } from '../core/types.js';
import { cast, compare, concatenate, slice } from '../logic/expressions.js';
import type { Literal, Operand, RtlSignal } from '../signal.js';
import { fail } from '../support/diagnostics.js';
import { callerLocation, type SourceLocation } from '../support/location.js';

/** One plain signal of a value. */
export interface Leaf {
  /** What follows the value's name in the signal's name, such as `_header_length`. */
  readonly suffix: string;
  readonly type: Type;
  /** Its lowest bit among the bits of the whole value. */
  readonly offset: number;
  readonly symbols?: Symbols;
}

/** A type made of others. `V` is a value of it, `I` what can be assigned to one, and `P` what a simulator shows. */
export interface Composite<V = unknown, I = unknown, P = unknown> {
  readonly width: number;
  /** How messages spell the type. Two types are the same if they spell the same. */
  readonly description: string;
  readonly leaves: readonly Leaf[];
  /** The value whose leaves are these signals. */
  assemble(signals: readonly RtlSignal[]): V;
  /** The leaves of what is given for a value, where that is no value of this type already. */
  accept(input: I, role: string): RtlSignal[];
  /** What a simulator shows for leaves with these numbers. */
  decode(numbers: readonly bigint[]): P;
}

/** Any type of a port, wire, register or memory word. */
export type Shape = Type | Composite;

/** A value of a composite type. */
export interface Aggregate<I = never> {
  readonly shape: Composite;
  /** The plain signals that it consists of. */
  readonly signals: readonly RtlSignal[];
  assign(value: I): void;
  /** 1 when all bits are equal. */
  eq(other: I): RtlSignal<1>;
  ne(other: I): RtlSignal<1>;
}

export type Value = RtlSignal | Aggregate;

export type ValueOf<S> = S extends Composite<infer V, never> ? V : S extends Type<infer W> ? RtlSignal<W> : never;

/** A value of the shape, or a literal for one. */
export type InputOf<S> = S extends Composite<unknown, infer I> ? I : S extends Type<infer W> ? Operand<W> : never;

/** A value of the shape as plain JavaScript data. */
export type PlainOf<S> = S extends Composite<unknown, never, infer P> ? P : bigint;

/** What can be assigned to a value. */
export type InputFor<V> = V extends RtlSignal<infer W> ? Operand<W> : V extends Aggregate<infer I> ? I : never;

export function isComposite(shape: unknown): shape is Composite {
  return typeof shape === 'object' && shape !== null && 'leaves' in shape;
}

export function isAggregate(value: unknown): value is Aggregate {
  return (
    typeof value === 'object' && value !== null && 'shape' in value && 'signals' in value && isComposite(value.shape)
  );
}

export function describeShape(shape: Shape): string {
  return isComposite(shape) ? shape.description : typeName(checkType(shape));
}

export function leavesOf(shape: Shape): readonly Leaf[] {
  return isComposite(shape) ? shape.leaves : [{ suffix: '', type: checkType(shape), offset: 0 }];
}

/** The leaves of a part that lies at `offset` within a larger value. */
export function nestedLeaves(shape: Shape, name: string | number, offset: number): Leaf[] {
  return leavesOf(shape).map((leaf) => ({ ...leaf, suffix: `_${name}${leaf.suffix}`, offset: leaf.offset + offset }));
}

export function shapeOf(value: Value): Shape {
  if (isSignal(value)) return value.type;
  if (isAggregate(value)) return value.shape;
  refusePromise(value);
  return fail(
    'type',
    `expected a signal or a value made of signals, not \`${String(value)}\``,
    'give a literal a type, as in `constant(5, uint(8))`',
  );
}

export function signalsOf(value: Value): readonly RtlSignal[] {
  return isSignal(value) ? [value] : value.signals;
}

/** Builds a value from its leaves. Only here is a shape, which is known at run time, cast to its TypeScript type. */
export function assemble<S extends Shape>(shape: S, signals: readonly RtlSignal[]): ValueOf<S> & Value {
  return (isComposite(shape) ? shape.assemble(signals) : signals[0]) as ValueOf<S> & Value;
}

export function decode(shape: Shape, numbers: readonly bigint[]): unknown {
  return isComposite(shape) ? shape.decode(numbers) : numbers[0];
}

function isLiteral(input: unknown): input is Literal {
  return typeof input === 'number' || typeof input === 'bigint' || typeof input === 'boolean';
}

/** The leaves of a value or literal that must have the shape. `role` says, for a message, what has it. */
export function accept(shape: Shape, input: unknown, role: string): readonly RtlSignal[] {
  if (isAggregate(input) || (isSignal(input) && isComposite(shape))) {
    const wanted = describeShape(shape);
    const given = describeShape(shapeOf(input));
    if (wanted === given) return signalsOf(input);
    fail('type', `${role} is ${wanted}, but the value is ${given}`, 'convert with `toBits` and `fromBits`');
  }
  if (isComposite(shape)) return shape.accept(input, role);
  if (isSignal(input) || isLiteral(input)) return [typed(input, shape, () => role)];
  return fail('type', `${role} is ${typeName(shape)}, and needs a signal or a number`);
}

/** Cuts a list with an entry for each leaf into one list for each part. */
export function splitLeaves<T>(parts: readonly Shape[], entries: readonly T[]): T[][] {
  let end = 0;
  return parts.map((part) => {
    const start = end;
    end += leavesOf(part).length;
    return entries.slice(start, end);
  });
}

/** The name that a value was declared with, if it was. */
export function nameOf(value: Value): string | undefined {
  const [{ name = '' } = {}] = signalsOf(value);
  const [{ suffix = '' } = {}] = leavesOf(shapeOf(value));
  return name !== '' && name.endsWith(suffix) ? name.slice(0, name.length - suffix.length) : undefined;
}

function roleOf(value: Value): string {
  const name = nameOf(value);
  return name ? `\`${name}\`` : 'the left side';
}

export function assignValue(target: Value, input: unknown, location: SourceLocation | undefined): void {
  const values = accept(shapeOf(target), input, roleOf(target));
  for (const [index, signal] of signalsOf(target).entries()) assignTo(signal, values[index], location);
}

export function pack(shape: Shape, signals: readonly RtlSignal[]): RtlSignal {
  const placed = leavesOf(shape).map(({ offset }, index) => ({ offset, signal: signals[index] }));
  return concatenate(placed.sort((left, right) => right.offset - left.offset).map(({ signal }) => signal));
}

/** The leaves of a value that lies in the low bits of a vector. */
export function unpack(shape: Shape, vector: RtlSignal): RtlSignal[] {
  return leavesOf(shape).map(({ offset, type }) => cast(slice(vector, offset, type.width), type.signed));
}

/** Gives a value its text, and stops `value + 1` and `value < 3`, which JavaScript would work out from that text. */
export function refuseAsNumber(text: () => string, help: string): (hint: string) => string {
  return (hint) =>
    hint === 'string' ? text() : fail('signal-as-number', `${text()} is hardware, not a JavaScript number`, help);
}

/** The methods that every aggregate has. */
export function aggregate<I>(shape: Composite, signals: readonly RtlSignal[]): Aggregate<I> {
  const comparison = (op: 'eq' | 'ne', other: I): RtlSignal =>
    compare(op, pack(shape, signals), pack(shape, accept(shape, other, roleOf(value))));
  const value: Aggregate<I> = {
    shape,
    signals,
    assign: (input) => assignValue(value, input, callerLocation()),
    eq: (other) => comparison('eq', other),
    ne: (other) => comparison('ne', other),
  };
  const text = (): string => (nameOf(value) ? roleOf(value) : `a value of ${shape.description}`);
  const help = 'use its parts or methods, such as `a.eq(b)`, or convert it with `toBits`';
  return Object.assign(value, { [Symbol.toPrimitive]: refuseAsNumber(text, help) });
}

/** As `target.assign(value)`, for code that works on values of any shape. */
export function assign<V>(target: V, value: NoInfer<V>): void;
export function assign(target: Value, value: Value): void {
  assignValue(target, value, callerLocation());
}

/** All bits of a value, unsigned. A struct's first field is the most significant, and an array's element 0 the least. */
export function toBits<V>(value: V): RtlSignal;
export function toBits(value: Value): RtlSignal {
  return pack(shapeOf(value), signalsOf(value));
}

/** Reads bits as a value of a shape, undoing {@link toBits}. Assigning to the result assigns to the bits. */
export function fromBits<S extends Shape>(shape: S, bits: Operand): ValueOf<S> {
  const plain = isSignal(bits) ? cast(bits, false) : bits;
  const vector = typed(plain, uint(shape.width), () => `the size of ${describeShape(shape)}`);
  return assemble(shape, unpack(shape, vector));
}

/** A value of a shape from its parts or literals, such as `literal(point, { x: 1, y: a })`. */
export function literal<S extends Shape>(shape: S, value: InputOf<S>): ValueOf<S> {
  return assemble(shape, accept(shape, value, 'the value'));
}
