/** Declares ports, wires, registers and memories of any shape, such as a struct or an array. */
import {
  checkName,
  checkNoAggregateNamed,
  type Documentation,
  type DomainOptions,
  declare,
} from '../builder/declare.js';
import { addMemory, addReadPort, addWritePort, type ReadOptions, type WriteOptions } from '../builder/memories.js';
import { condition, mux as muxSignals } from '../builder/operands.js';
import type { Direction } from '../core/declaration.js';
import { failDuplicate } from '../core/store.js';
import { uint } from '../core/types.js';
import { select } from '../logic/expressions.js';
import type { Memory } from '../memory.js';
import type { RtlNetlist } from '../netlist.js';
import type { Literal, Operand, RtlSignal } from '../signal.js';
import { callerLocation, type SourceLocation } from '../support/location.js';
import {
  type Aggregate,
  accept,
  assemble,
  assignValue,
  type Composite,
  fromBits,
  type InputFor,
  type InputOf,
  isAggregate,
  isComposite,
  pack,
  type Shape,
  signalsOf,
  type Value,
  type ValueOf,
} from './shapes.js';

/** The options of a wire, or with `clk` a register, of a composite type. */
export interface ValueOptions<I = unknown> extends Documentation, Partial<DomainOptions> {
  readonly defVal?: I;
  readonly resetVal?: I;
  readonly nopVal?: I;
}

const valueOptions = ['defVal', 'resetVal', 'nopVal'] as const;

export function declareValue(
  netlist: RtlNetlist,
  name: string,
  shape: Shape,
  direction: Direction | undefined,
  options: ValueOptions = {},
  location?: SourceLocation,
): Value {
  // A plain signal checks its own options.
  if (!isComposite(shape)) return declare(netlist, name, shape, direction, options as ValueOptions<Operand>, location);
  checkNoAggregateNamed(netlist, checkName(name), location);
  const plain = netlist.findSignal(name);
  if (plain) failDuplicate(netlist, `a signal named ${plain}`, location, plain.location);
  const given = valueOptions.flatMap((key) =>
    options[key] === undefined ? [] : [[key, accept(shape, options[key], `the \`${key}\` of \`${name}\``)] as const],
  );
  const { defVal: _default, resetVal: _reset, nopVal: _nop, doc, ...shared } = options;
  const signals = shape.leaves.map(({ suffix, type, symbols }, index) => {
    const own = Object.fromEntries(given.map(([key, leaves]) => [key, leaves[index]]));
    const signal = declare(
      netlist,
      name + suffix,
      type,
      direction,
      { ...shared, ...own, doc: index === 0 ? doc : undefined },
      location,
    );
    for (const each of signal.isRegister() ? [signal, signal.next] : [signal]) each.declaration.symbols = symbols;
    if (shape.leaves.length > 1) signal.declaration.leafOf = name;
    return signal;
  });
  const value = assemble(shape, signals);
  netlist.values.set(name, value);
  return value;
}

/** A memory whose words have a composite type. */
export interface ShapedMemory<S> {
  /** The same memory with its words as bits. */
  readonly memory: Memory;
  read(address: Operand, options?: ReadOptions): ValueOf<S>;
  write(address: Operand, data: InputOf<S>, options: WriteOptions): void;
}

export interface ShapedMemoryOptions<S> extends Documentation {
  /** The words at power-up, from address 0. */
  readonly init?: Iterable<InputOf<S> | undefined>;
}

export function declareMemory<S extends Composite>(
  netlist: RtlNetlist,
  name: string,
  shape: S,
  depth: number,
  options: ShapedMemoryOptions<S>,
  location?: SourceLocation,
): ShapedMemory<S> {
  const bitsOf = (word: unknown): RtlSignal => pack(shape, accept(shape, word, `a word of \`${name}\``));
  const init = Array.from(options.init ?? [], (word) => (word === undefined ? undefined : bitsOf(word)));
  const memory = addMemory(netlist, name, uint(shape.width), depth, { ...options, init }, location);
  netlist.wordShapes.set(memory, shape);
  return {
    memory,
    read(address, { name: dataName, ...timing } = {}) {
      const at = callerLocation();
      const word = fromBits(shape, addReadPort(memory, address, timing, at));
      if (dataName === undefined) return word;
      const named = declareValue(netlist, dataName, shape, undefined, {}, at);
      netlist.drafts.outside(() => assignValue(named, word, at));
      return assemble(shape, signalsOf(named));
    },
    write: (address, data, timing) => addWritePort(memory, address, bitsOf(data), timing, callerLocation()),
  };
}

/** `whenOne` while the condition is 1, and `whenZero` otherwise. One of the two may be a literal. */
export function mux<W extends number>(
  select: Operand<1>,
  whenOne: RtlSignal<W>,
  whenZero: Operand<NoInfer<W>>,
): RtlSignal<W>;
export function mux<W extends number>(select: Operand<1>, whenOne: Literal, whenZero: RtlSignal<W>): RtlSignal<W>;
export function mux<V extends Aggregate>(select: Operand<1>, whenOne: V, whenZero: InputFor<NoInfer<V>>): V;
export function mux<V extends Aggregate>(select: Operand<1>, whenOne: InputFor<NoInfer<V>>, whenZero: V): V;
export function mux(test: Operand, whenOne: unknown, whenZero: unknown): Value {
  if (!isAggregate(whenOne) && !isAggregate(whenZero)) return muxSignals(test, whenOne as Operand, whenZero as Operand);
  const { shape } = [whenOne, whenZero].filter(isAggregate)[0];
  const [ones, zeros] = [whenOne, whenZero].map((arm) => accept(shape, arm, 'the other value of `mux`'));
  return assemble(
    shape,
    ones.map((one, index) => select(condition(test), one, zeros[index])),
  );
}
