/**
 * Rewrites the flat design into operators on words of at most 64 bits. Each takes only a few WebAssembly instructions.
 */

import type { FlatDesign, FlatMemory } from '../../flat/flatten.js';
import { sliceBits, zeroBits } from '../../ir/core/bits.js';
import type { Operator, OperatorName } from '../../ir/core/operators.js';
import { SignalSet, SignalTable } from '../../ir/core/signal-table.js';
import { bitsToCount, type Type, uint } from '../../ir/core/types.js';
import {
  binary,
  cast,
  combine,
  constantLike,
  knownValue,
  not,
  rebuild,
  reduce,
  resize,
  select,
} from '../../ir/logic/expressions.js';
import type { RtlSignal } from '../../ir/signal.js';
import { failAt } from '../../ir/support/diagnostics.js';
import { postOrder, stronglyConnected } from '../../ir/support/walk.js';
import { isCyclic } from '../../passes/analysis/dependencies.js';
import type { Column, Layout } from './layout.js';
import { entriesOf, type Scatter, shuffleOf } from './shuffles.js';
import { type Table, tableOf } from './tables.js';
import * as wide from './wide.js';
import { type Words, wordBits, wordWidths } from './wide.js';

/** The code for these grows with the square of the width. */
const widest: Partial<Record<OperatorName, number>> = { mul: 8192, div: 1024, rem: 1024 };

/** These need extra logic even within one word, for a zero divisor or a large amount. */
const guarded: ReadonlySet<OperatorName> = new Set(['div', 'rem', 'shl', 'shr', 'part']);

/** Tables for shuffles stop at this many bytes, past which they would not stay in a processor's cache. */
const shuffleBytes = 2 ** 19;

/** A word that is read from a memory. Its index is within the column. */
export interface Fetch {
  readonly column: Column;
  readonly index: RtlSignal;
}

export class WordGraph {
  readonly fetches = new Map<RtlSignal, Fetch>();
  /** The wires on combinational loops. They are kept in memory, and worked out again until they settle. */
  readonly looped = new Set<RtlSignal>();
  /** Columns of constants that are yet to be put into memory. */
  readonly unfilled: { readonly column: Column; readonly values: readonly bigint[] }[] = [];
  readonly #tables = new Map<RtlSignal, Table>();
  readonly #scatterColumns = new Map<string, Column>();
  #scatterBytes = 0;
  readonly #words: SignalTable<Words>;
  readonly #seen: SignalSet;
  readonly #columns = new Map<FlatMemory, Column[]>();

  constructor(
    readonly design: FlatDesign,
    readonly layout: Layout,
  ) {
    this.#words = new SignalTable(design.netlist);
    this.#seen = new SignalSet(design.netlist);
    const roots = design.netlist.signals.filter(
      (signal) => signal.readers && !signal.operator && this.#inputsOf(signal).length > 0,
    );
    const looped: RtlSignal[] = [];
    for (const component of stronglyConnected(roots, this.#inputsOf, new SignalTable(design.netlist))) {
      if (isCyclic(component, this.#inputsOf))
        looped.push(...component.filter((each) => !each.operator && each.readers));
    }
    for (const wire of looped) this.looped.add(wire);
  }

  /** The words of a signal. One of at most 64 bits keeps its sign. */
  of(signal: RtlSignal): Words {
    if (!this.#seen.has(signal))
      postOrder([signal], this.#needs, (each) => this.#words.set(each, this.#build(each)), this.#seen);
    return this.#words.get(signal) ?? [];
  }

  /** What a wire is worked out from, even if it is on a loop. */
  valueOf(wire: RtlSignal): Words {
    const read = this.design.reads.get(wire);
    const definition = this.design.definitionOf(wire);
    if (read) return this.#fetch(read.memory, this.of(read.address), wire);
    if (definition) return this.of(definition);
    return wire.width > wordBits ? wordWidths(wire.width).map((width) => this.newWord(width)) : [wire];
  }

  newWord(width: number): RtlSignal {
    return this.design.netlist.addWire(uint(width));
  }

  columnsOf(flat: FlatMemory): readonly Column[] {
    const { type, depth } = flat.memory;
    const columns =
      this.#columns.get(flat) ??
      wordWidths(type.width).map((width) => this.#column(width, 2 ** Math.max(1, bitsToCount(depth))));
    this.#columns.set(flat, columns);
    return columns;
  }

  /** The bits of an address that pick an element of a column. */
  indexInto({ memory }: FlatMemory, address: Words): RtlSignal {
    const bits = Math.max(1, bitsToCount(memory.depth));
    return address.length === 0 ? this.design.netlist.constantOf(uint(bits), zeroBits) : resize(address[0], bits);
  }

  readonly #inputsOf = (signal: RtlSignal): readonly RtlSignal[] =>
    this.looped.has(signal) ? [] : this.design.inputsOf(signal);

  readonly #needs = (signal: RtlSignal): readonly RtlSignal[] => {
    const table = signal.operator?.op === 'mux' ? tableOf(signal) : undefined;
    if (!table) return this.#inputsOf(signal);
    this.#tables.set(signal, table);
    return table.otherwise ? [table.subject, table.otherwise] : [table.subject];
  };

  #column(width: number, length: number): Column {
    const scale = bitsToCount(Math.ceil(width / 8));
    return { address: this.layout.allocate(scale, length), scale, width };
  }

  #element(column: Column, index: RtlSignal): RtlSignal {
    const word = this.newWord(column.width);
    this.fetches.set(word, { column, index });
    return word;
  }

  #constants(width: number, values: readonly bigint[]): Column {
    const column = this.#column(width, values.length);
    this.unfilled.push({ column, values });
    return column;
  }

  /** The word, by way of tables if it is a concatenation that they make cheaper. */
  #shuffled(word: RtlSignal): RtlSignal {
    const shuffle = word.operator && this.#scatterBytes < shuffleBytes && shuffleOf(word.operator);
    if (!shuffle) return word;
    const shares = shuffle.scatters.map((each) => this.#element(this.#columnFor(each, word.width), each.index));
    return combine('or', knownValue(shuffle.rest) === 0n ? shares : [...shares, shuffle.rest]);
  }

  #columnFor(scatter: Scatter, width: number): Column {
    const key = `${width} ${scatter.landings}`;
    let column = this.#scatterColumns.get(key);
    if (!column) {
      column = this.#constants(width, entriesOf(scatter));
      this.#scatterColumns.set(key, column);
      this.#scatterBytes += 2 ** (column.scale + scatter.index.width);
    }
    return column;
  }

  #lookUp({ subject, entries, otherwise }: Table, { width, signed }: Type): RtlSignal {
    const [index] = this.of(subject);
    const tabulated = (bits: number, entry: (at: number) => bigint): RtlSignal => {
      const values = Array.from({ length: 2 ** subject.width }, (_, at) => entry(at));
      return this.#element(this.#constants(bits, values), index);
    };
    const value = cast(
      tabulated(width, (at) => entries.get(at) ?? otherwise?.constant?.value ?? 0n),
      signed,
    );
    if (!otherwise || otherwise.constant) return value;
    return select(
      tabulated(1, (at) => BigInt(entries.has(at))),
      value,
      this.of(otherwise)[0],
    );
  }

  #build(signal: RtlSignal): Words {
    const { operator, constant, width, type } = signal;
    if (width === 0) return [];
    if (constant) {
      const { netlist } = this.design;
      return width > wordBits
        ? wordWidths(width).map((each, at) => netlist.constantOf(uint(each), sliceBits(constant, at * wordBits, each)))
        : [signal];
    }
    if (this.looped.has(signal))
      return width > wordBits ? wordWidths(width).map((each) => this.newWord(each)) : [signal];
    if (!operator) return this.valueOf(signal);
    const table = this.#tables.get(signal);
    if (table) return [this.#lookUp(table, type)];
    const operands = operator.operands.map((operand) => this.of(operand));
    if (width <= wordBits && operands.every(({ length }) => length === 1) && !guarded.has(operator.op)) {
      const same = operands.every(([word], at) => word === operator.operands[at]);
      const word = same ? signal : rebuild(operator, operands.flat());
      return [operator.op === 'concat' ? this.#shuffled(word) : word];
    }
    const words = this.#operator(
      operator,
      operands.map((each) => each.map((word) => cast(word, false))),
    );
    return width > wordBits ? words : [cast(words[0], type.signed)];
  }

  /** Elements past the depth stay 0, so only the address bits above the index need a test. */
  #fetch(memory: FlatMemory, address: Words, { type }: RtlSignal): Words {
    const index = this.indexInto(memory, address);
    const above = wide.widthOf(address) - index.width;
    const outside = above > 0 ? wide.isNonZero(wide.field(address, index.width, above)) : undefined;
    return this.columnsOf(memory).map((column) => {
      const word = this.#element(column, index);
      return cast(
        outside ? select(outside, constantLike(word, 0n), word) : word,
        type.signed && type.width <= wordBits,
      );
    });
  }

  #operator(
    { op, type: { width, signed }, offset, operands: [{ type: firstType }] }: Operator,
    operands: readonly Words[],
  ): Words {
    const [first, second, third] = operands;
    if (width > (widest[op] ?? width)) {
      failAt(
        [],
        'limit',
        `the \`'wasm'\` engine does \`${op}\` on up to ${widest[op]} bits, not on ${width}`,
        "choose the `'interpreter'` engine",
      );
    }
    switch (op) {
      case 'add':
        return wide.add(first, second);
      case 'sub':
        return wide.subtract(first, second);
      case 'neg':
        return wide.negative(first);
      case 'mul':
        return wide.multiply(first, second);
      case 'div':
      case 'rem':
        return wide.divide(op, first, second, signed);
      case 'and':
      case 'or':
      case 'xor':
        return first.map((word, index) => binary(op, word, second[index]));
      case 'not':
        return first.map(not);
      case 'shl':
      case 'shr':
        return wide.shift(op, first, second, signed);
      case 'part':
        return wide.field(wide.shift('shr', first, second, false), 0, width);
      case 'eq':
        return [wide.equal(first, second)];
      case 'ne':
        return [not(wide.equal(first, second))];
      case 'lt':
      case 'le':
        return [wide.less(op, first, second, firstType.signed)];
      case 'reduceAnd':
      case 'reduceOr':
      case 'reduceXor':
        return [
          combine(
            op === 'reduceAnd' ? 'and' : op === 'reduceOr' ? 'or' : 'xor',
            first.map((word) => reduce(op, word)),
          ),
        ];
      case 'mux':
        return wide.choose(first[0], second, third);
      case 'concat':
        return wide.regroup(operands.toReversed().flat()).map((word) => this.#shuffled(word));
      case 'replicate':
        return wide.regroup(Array.from({ length: width / firstType.width }, () => first).flat());
      case 'slice':
        return wide.field(first, offset, width);
      case 'extend':
        return wide.extend(first, width, signed);
      case 'cast':
        return first;
    }
  }
}
