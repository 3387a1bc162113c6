/**
 * Compiles a routine: a group of loads that all see the values from before the group. Its functions update memory in
 * place, so they keep a copy of each old value that is still needed.
 */

import type { Assignment, If, Switch } from '../../ir/core/statements.js';
import type { RtlSignal } from '../../ir/signal.js';
import { unhandled } from '../../ir/support/exhaustive.js';
import { type Assembly, Code, control, i32, typeFor } from './encoder.js';
import { scaleOf } from './layout.js';
import { emitOperator, inputsOfOperator } from './operators.js';
import { type InputsOf, type Load, type Piece, partition } from './partition.js';
import { type Block, type Schedule, schedulesOf } from './schedule.js';
import type { WordGraph } from './words.js';

/** The functions of a routine, by index. */
export interface Routine {
  /** They copy the old values that `body` needs. Call them before any routine that may overwrite those. */
  readonly prepare: readonly number[];
  readonly body: readonly number[];
}

/** A `switch` becomes a jump table if it has at least `tableLabels` labels, and all are below `tableLength`. */
const tableLabels = 4;
const tableLength = 1024;
const copiesPerFunction = 2000;

class FunctionWriter {
  /** Runs first: it keeps in locals the old values of the registers that are read after they are stored. */
  readonly prologue = new Code();
  readonly code = new Code();
  readonly #locals = new Map<RtlSignal, number>();
  readonly #oldValues = new Map<RtlSignal, number>();
  readonly #own: ReadonlySet<RtlSignal>;
  /** The registers that the path so far may have stored, and the same in the order of their first stores. */
  readonly #stored = new Set<RtlSignal>();
  readonly #storeOrder: RtlSignal[] = [];

  constructor(
    readonly graph: WordGraph,
    readonly schedule: Schedule,
    piece: Piece,
    /** The address from which to read a word that this function does not compute. */
    readonly sourceOf: (word: RtlSignal) => number,
  ) {
    this.#own = new Set(piece.words);
    this.#block(schedule.root);
  }

  readonly #push = (word: RtlSignal): void => {
    const { code } = this;
    const local = this.#locals.get(word) ?? (this.#stored.has(word) ? this.#oldValue(word) : undefined);
    if (word.constant) code.constant(typeFor(word.width), word.constant.value);
    else if (local !== undefined) code.get(local);
    else if (this.#own.has(word)) this.#compute(word);
    else code.constant(i32, 0).load(scaleOf(word), this.sourceOf(word));
  };

  #oldValue(register: RtlSignal): number {
    const existing = this.#oldValues.get(register);
    if (existing !== undefined) return existing;
    const local = this.prologue.newLocal(typeFor(register.width));
    this.prologue.constant(i32, 0).load(scaleOf(register), this.sourceOf(register)).set(local);
    this.#oldValues.set(register, local);
    return local;
  }

  #compute(word: RtlSignal): void {
    const fetch = this.graph.fetches.get(word);
    if (word.operator) emitOperator(this.code, word.operator, this.#push);
    else if (fetch) {
      this.#push(fetch.index);
      this.code.with(i32, 'shl', fetch.column.scale).load(fetch.column.scale, fetch.column.address);
    }
  }

  #define(word: RtlSignal): void {
    const local = this.prologue.newLocal(typeFor(word.width));
    const branches = this.schedule.branches.get(word);
    if (!branches) this.#compute(word);
    this.#locals.set(word, local);
    if (branches) this.#block(branches);
    else this.code.set(local);
  }

  #block({ statements, before, inner }: Block): void {
    for (const [position, statement] of statements.entries()) {
      for (const word of before[position]?.toReversed() ?? []) this.#define(word);
      switch (statement.kind) {
        case 'assign':
          this.#assign(statement);
          break;
        case 'if':
          this.#if(statement, inner[position]);
          break;
        case 'switch':
          this.#switch(statement, inner[position]);
          break;
        case 'process':
          throw new Error('a schedule holds no process');
        default:
          unhandled(statement);
      }
    }
  }

  #assign({ target, value }: Assignment): void {
    const local = target === value && this.#own.has(target) ? undefined : this.#locals.get(target);
    if (local === undefined) this.code.constant(i32, 0);
    this.#push(value);
    if (local !== undefined) this.code.set(local);
    else this.code.store(scaleOf(target), this.graph.layout.slotOf(target));
    if (!this.#own.has(target)) this.#noteStore(target);
  }

  #noteStore(register: RtlSignal): void {
    if (this.#stored.has(register)) return;
    this.#stored.add(register);
    this.#storeOrder.push(register);
  }

  /** Writes blocks of which only one runs, so that none counts the stores of another. */
  #exclusive(blocks: readonly Block[], around: (index: number, write: () => void) => void): void {
    const stores = blocks.flatMap((block, index) => {
      const mark = this.#storeOrder.length;
      around(index, () => this.#block(block));
      const own = this.#storeOrder.splice(mark);
      for (const register of own) this.#stored.delete(register);
      return own;
    });
    for (const register of stores) this.#noteStore(register);
  }

  /** Each arm leaves by a branch, so that a long chain does not nest. */
  #chain(blocks: readonly Block[], test: (index: number) => void): void {
    const { code } = this;
    code.open('block');
    this.#exclusive(blocks, (index, write) => {
      if (index === blocks.length - 1) return write();
      test(index);
      code.open('if');
      write();
      code.op(control.br, 1).end();
    });
    code.end();
  }

  #if({ branches }: If, blocks: readonly Block[]): void {
    this.#chain(blocks, (index) => this.#push(branches[index].condition));
  }

  #switch({ subject, cases }: Switch, blocks: readonly Block[]): void {
    const { code } = this;
    const type = typeFor(subject.width);
    const labels = cases.flatMap(({ patterns }, index) => patterns.map(({ value }) => [value, index] as const));
    this.#push(subject);
    const local = this.prologue.newLocal(type);
    code.set(local);
    if (type !== i32 || labels.length < tableLabels || labels.some(([value]) => value >= tableLength)) {
      this.#chain(blocks, (index) => {
        for (const [at, { value }] of cases[index].patterns.entries()) {
          code.get(local).with(type, 'eq', value);
          if (at > 0) code.numeric(i32, 'or');
        }
      });
      return;
    }
    const table = new Array<number>(Math.max(...labels.map(([value]) => Number(value))) + 1).fill(cases.length);
    for (const [value, index] of labels) table[Number(value)] = index;
    for (let level = 0; level <= blocks.length; level++) code.open('block');
    code
      .get(local)
      .op(control.brTable, table.length)
      .immediates([...table, cases.length]);
    this.#exclusive(blocks, (index, write) => {
      code.end();
      write();
      code.op(control.br, cases.length - index);
    });
    code.end();
  }
}

/**
 * `overwritten` holds the words that earlier routines of the same round may store. This routine's targets are added to
 * it.
 */
export function compileRoutine(
  assembly: Assembly,
  graph: WordGraph,
  loads: readonly Load[],
  overwritten = new Set<RtlSignal>(),
): Routine {
  const { layout, fetches } = graph;
  const inputsOf: InputsOf = (word) => {
    const fetch = fetches.get(word);
    return word.operator ? inputsOfOperator(word.operator) : fetch ? [fetch.index] : [];
  };
  const copied = new Set<RtlSignal>();
  const sourceOf = (word: RtlSignal): number => {
    if (!overwritten.has(word)) return layout.slotOf(word);
    copied.add(word);
    return layout.backupOf(word);
  };
  const parts = partition(loads, inputsOf);
  const schedules = schedulesOf(parts, inputsOf);
  const body = parts.pieces.flatMap((piece, at) => {
    if (piece.words.length + piece.loads.length === 0) return [];
    const { prologue, code } = new FunctionWriter(graph, schedules[at], piece, sourceOf);
    for (const { target } of piece.loads) overwritten.add(target);
    return [assembly.add(prologue, code)];
  });
  const prepare: Code[] = [];
  for (const [index, word] of [...copied].entries()) {
    if (index % copiesPerFunction === 0) prepare.push(new Code());
    prepare[prepare.length - 1]
      .constant(i32, 0)
      .constant(i32, 0)
      .load(scaleOf(word), layout.slotOf(word))
      .store(scaleOf(word), layout.backupOf(word));
  }
  return { prepare: prepare.map((code) => assembly.add(code)), body };
}

export function callAll(code: Code, functions: readonly number[]): Code {
  for (const index of functions) code.op(control.call, index);
  return code;
}

/** Calls a routine that needs no old value from before another routine. */
export function callRoutine(code: Code, { prepare, body }: Routine): Code {
  return callAll(callAll(code, prepare), body);
}
