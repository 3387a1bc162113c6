/** Array types, and the class `Vec` for their values. */
import { condition, count, unsigned } from '../builder/operands.js';
import { isSignal } from '../core/new-signal.js';
import { combine, knownValue } from '../logic/expressions.js';
import type { Operand, RtlSignal } from '../signal.js';
import { fail } from '../support/diagnostics.js';
import { callerLocation } from '../support/location.js';
import { selectLeaves } from './selection.js';
import {
  type Aggregate,
  accept,
  aggregate,
  assemble,
  type Composite,
  decode,
  describeShape,
  type InputFor,
  type InputOf,
  isAggregate,
  leavesOf,
  nameOf,
  nestedLeaves,
  type PlainOf,
  type Shape,
  shapeOf,
  signalsOf,
  splitLeaves,
  type Value,
  type ValueOf,
} from './shapes.js';

export type VecInput<E> = Vec<E> | readonly InputFor<E>[];

export interface ArrayShape<S>
  extends Composite<Vec<ValueOf<S>>, Vec<ValueOf<S>> | readonly InputOf<S>[], PlainOf<S>[]> {
  readonly element: S;
  readonly length: number;
}

/** A type of `length` elements. Each is a signal of its own in the HDL, named `value_0`, `value_1` and so on. */
export function array<S extends Shape>(element: S, length: number): ArrayShape<S>;
export function array(
  element: Shape,
  length: number,
): Composite & { readonly element: Shape; readonly length: number } {
  const parts = new Array<Shape>(count(length, 'the length of an array')).fill(element);
  return {
    element,
    length,
    width: element.width * length,
    description: `array(${describeShape(element)}, ${length})`,
    leaves: parts.flatMap((_, index) => nestedLeaves(element, index, index * element.width)),
    assemble: (signals) =>
      new Vec(
        element,
        splitLeaves(parts, signals).map((own) => assemble(element, own)),
      ),
    accept(input, role) {
      if (!Array.isArray(input) || input.length !== length) fail('type', `${role} needs a list of ${length} elements`);
      return input.flatMap((each, index) => accept(element, each, `element ${index} of ${role}`));
    },
    decode: (numbers) => splitLeaves(parts, numbers).map((own) => decode(element, own)),
  };
}

/** An array of the given values, which all have one type. Assigning to its elements assigns to them. */
export function vec<E>(values: Iterable<E>): Vec<E> {
  const items = [...values];
  if (items.length === 0)
    fail('type', '`vec` cannot tell the type of no elements', 'use `literal(array(type, 0), [])`');
  return new Vec(shapeOf(asValue(items[0])), items);
}

/** `Vec` leaves its element type open, so that it can be a type that is worked out from a generic shape. */
function asValue(item: unknown): Value {
  shapeOf(item as Value);
  return item as Value;
}

/** A value of an array type. Its methods build hardware for all elements at once, and leave the array as it is. */
export class Vec<E> implements Aggregate<VecInput<E>>, Iterable<E> {
  readonly shape: Composite;
  readonly signals: readonly RtlSignal[];
  readonly length: number;
  readonly assign: (value: VecInput<E>) => void;
  readonly eq: (other: VecInput<E>) => RtlSignal<1>;
  readonly ne: (other: VecInput<E>) => RtlSignal<1>;
  readonly #element: Shape;
  readonly #items: readonly E[];
  readonly #selections = new Map<RtlSignal, E>();

  /** @internal */
  constructor(element: Shape, items: readonly E[]) {
    this.#element = element;
    this.#items = items;
    this.length = items.length;
    this.shape = array(element, items.length);
    this.signals = items.flatMap((item, index) => accept(element, asValue(item), `element ${index} of the array`));
    const common = aggregate(this.shape, this.signals);
    ({ assign: this.assign, eq: this.eq, ne: this.ne } = common);
    Reflect.set(this, Symbol.toPrimitive, Reflect.get(common, Symbol.toPrimitive));
  }

  [Symbol.iterator](): Iterator<E> {
    return this.#items[Symbol.iterator]();
  }

  #from(signals: readonly RtlSignal[]): E {
    return assemble(this.#element, signals) as E;
  }

  #with(items: readonly E[]): Vec<E> {
    return new Vec(this.#element, items);
  }

  /** One element, to read or to assign. An index that is a signal reads zeros and ignores a write when out of range. */
  at(index: number | RtlSignal): E {
    if (!isSignal(index)) {
      if (Number.isInteger(index) && index >= 0 && index < this.length) return this.#items[index];
      fail('index', `element ${index} is out of range for ${this.shape.description}`, 'elements count from 0');
    }
    const fixed = knownValue(unsigned(index, 'an index'));
    if (fixed !== undefined && fixed < this.length) return this.#items[Number(fixed)];
    const rows = this.#items.map((item) => signalsOf(asValue(item)));
    const name = `${nameOf(this) ?? 'element'}_at${index.name ? `_${index.name}` : ''}`;
    const selected =
      this.#selections.get(index) ??
      this.#from(selectLeaves(name, leavesOf(this.#element), rows, index, callerLocation()));
    this.#selections.set(index, selected);
    return selected;
  }

  /** The elements from `start` up to, but not including, `end`. */
  slice(start: number, end: number = this.length): Vec<E> {
    if (count(start, 'the start') > count(end, 'the end') || end > this.length) {
      fail('index', `elements ${start} up to ${end} are out of range for ${this.shape.description}`);
    }
    return this.#with(this.#items.slice(start, end));
  }

  map<R>(transform: (element: E, index: number) => R): Vec<R> {
    return vec(this.#items.map((item, index) => transform(item, index)));
  }

  /** Combines the elements of two arrays of one length, pair by pair. */
  zip<F, R>(other: Vec<F>, combinePair: (left: E, right: F, index: number) => R): Vec<R> {
    this.#checkLength(other, 'zip');
    return this.map((item, index) => combinePair(item, other.at(index), index));
  }

  /** Combines all elements as a balanced tree, in order, so `combinePair` should be associative. */
  reduce(combinePair: (left: E, right: E) => E): E {
    if (this.length === 0) fail('type', '`reduce` needs at least one element', 'use `fold`, which has a start value');
    const between = (start: number, end: number): E => {
      const middle = Math.ceil((start + end) / 2);
      return end - start === 1 ? this.#items[start] : combinePair(between(start, middle), between(middle, end));
    };
    return between(0, this.length);
  }

  /** Combines the elements one after another, from element 0. */
  fold<A>(start: A, step: (sofar: A, element: E, index: number) => A): A {
    return this.#items.reduce((sofar, item, index) => step(sofar, item, index), start);
  }

  /** 1 when the test holds for every element. Without a test, the elements are single bits. */
  all(test?: (element: E, index: number) => Operand<1>): RtlSignal<1> {
    return combine('and', this.#tested(test));
  }

  /** 1 when the test holds for some element. Without a test, the elements are single bits. */
  any(test?: (element: E, index: number) => Operand<1>): RtlSignal<1> {
    return combine('or', this.#tested(test));
  }

  /** The elements in groups of `size`, which must divide the length. */
  chunks(size: number): Vec<Vec<E>> {
    if (count(size, 'a size') === 0 || this.length % size !== 0)
      fail('index', `${this.length} elements make no whole chunks of ${size}`);
    return this.#runs(size, size, this.length / size);
  }

  /** Every run of `size` neighbours. */
  windows(size: number): Vec<Vec<E>> {
    if (count(size, 'a size') === 0 || size > this.length)
      fail('index', `${this.length} elements have no windows of ${size}`);
    return this.#runs(size, 1, this.length - size + 1);
  }

  reversed(): Vec<E> {
    return this.#with(this.#items.toReversed());
  }

  /** Elements of this array and of another of its length in turn, starting with this one's. */
  interleave(other: Vec<E>): Vec<E> {
    this.#checkLength(other, 'interleave');
    return this.#with(this.#items.flatMap((item, index) => [item, other.at(index)]));
  }

  /** Each element one place higher, with `entering` as element 0 and the last one gone. */
  shiftUp(entering: InputFor<E>): Vec<E> {
    return this.#with([this.#accepted(entering), ...this.#items].slice(0, -1));
  }

  /** Each element one place lower, with `entering` as the last and element 0 gone. */
  shiftDown(entering: InputFor<E>): Vec<E> {
    return this.#with([...this.#items, this.#accepted(entering)].slice(1));
  }

  #accepted(input: InputFor<E>): E {
    return this.#from(accept(this.#element, input, 'an element'));
  }

  #runs(size: number, stride: number, length: number): Vec<Vec<E>> {
    return new Vec(
      array(this.#element, size),
      Array.from({ length }, (_, index) => this.slice(index * stride, index * stride + size)),
    );
  }

  #tested(test?: (element: E, index: number) => Operand): RtlSignal[] {
    return this.#items.map((item, index) => {
      const tested = test ? test(item, index) : asValue(item);
      return isAggregate(tested) ? fail('type', 'elements that are no single bits need a test') : condition(tested);
    });
  }

  #checkLength({ length }: { readonly length: number }, method: string): void {
    if (length !== this.length)
      fail('type', `\`${method}\` needs arrays of one length, not ${this.length} and ${length}`);
  }
}
