/**
 * Follows single bits through multiplexers. Yosys's `proc` builds a write enable, an asynchronous set or a tri-state
 * driver as a tree of word-wide multiplexers, but the IR needs a one-bit condition.
 */
import { chooseBit } from '../../ir/logic/conditions.js';
import type { RtlSignal } from '../../ir/signal.js';
import { postOrder } from '../../ir/support/walk.js';
import { type Bit, floating, isUndefined, one, zero } from './bit.js';
import type { Cell } from './cell.js';
import type { Drive, Wiring } from './wiring.js';

/** A bit that is `values[i + 1]` while `selects[i]` is 1, the last such select winning, and `values[0]` otherwise. */
export interface Choice {
  readonly selects: readonly Bit[];
  readonly values: readonly Bit[];
}

function multiplexed(cell: Cell, offset: number): Choice {
  const width = cell.bits('Y').length;
  const selects = cell.bits('S');
  const words = cell.bits('B', width * selects.length);
  return {
    selects,
    values: [cell.bits('A', width)[offset], ...selects.map((_, index) => words[index * width + offset])],
  };
}

const inputAt = (cell: Cell, offset: number): Bit => cell.bits('A', cell.bits('Y').length)[offset];
const buffered = (cell: Cell, offset: number): Choice => ({ selects: [], values: [inputAt(cell, offset)] });

function extended(cell: Cell, offset: number): Choice {
  const bits = cell.bits('A');
  const padding = cell.flag('A_SIGNED') ? bits.at(-1) : zero;
  return { selects: [], values: [bits[offset] ?? padding ?? zero] };
}

function sliced(cell: Cell, offset: number): Choice {
  return { selects: [], values: [cell.bits('A')[cell.count('OFFSET') + offset] ?? zero] };
}

function concatenated(cell: Cell, offset: number): Choice {
  const low = cell.bits('A');
  const high = cell.bits('B', cell.bits('Y').length - low.length);
  return { selects: [], values: [low[offset] ?? high[offset - low.length]] };
}

/** The cells that hand on one of their inputs unchanged, `z` included. */
export const choosers: ReadonlyMap<string, (cell: Cell, offset: number) => Choice> = new Map([
  ['$mux', multiplexed],
  ['$pmux', multiplexed],
  ['$_MUX_', multiplexed],
  ['$buf', buffered],
  ['$_BUF_', buffered],
  ['$pos', extended],
  ['$slice', sliced],
  ['$concat', concatenated],
  ['$tribuf', (cell, offset) => ({ selects: [cell.bit('EN')], values: [floating, inputAt(cell, offset)] })],
  ['$_TBUF_', (cell, offset) => ({ selects: [cell.bit('E')], values: [floating, inputAt(cell, offset)] })],
]);

export function choiceAt({ driver: { logic }, offset }: Drive): Choice | undefined {
  if (logic?.cell.type !== '$not') return logic && choosers.get(logic.cell.type)?.(logic.cell, offset);
  const input = logic.cell.bits('A').at(offset);
  if (input === undefined || isUndefined(input)) return undefined;
  return input < 0 ? { selects: [], values: [input === zero ? one : zero] } : { selects: [input], values: [one, zero] };
}

/** Computes a result for a bit from the results for the inputs of its multiplexer, without recursion. */
export function overChoices<T>(
  choiceOf: (bit: Bit) => Choice | undefined,
  leaf: (bit: Bit) => T,
  join: (selects: readonly Bit[], values: readonly T[]) => T,
): (bit: Bit) => T {
  const results = new Map<Bit, T>();
  const seen = new Set<Bit>();
  // A bit has no result where the tree ends, and where it runs in a circle.
  const resultOf = (bit: Bit): T => results.get(bit) ?? leaf(bit);
  const visit = (bit: Bit): void => {
    const choice = choiceOf(bit);
    if (choice) results.set(bit, join(choice.selects, choice.values.map(resultOf)));
  };
  return (root) => {
    postOrder([root], (bit) => choiceOf(bit)?.values ?? [], visit, seen);
    return resultOf(root);
  };
}

function soleChoice(wiring: Wiring, bit: Bit): Choice | undefined {
  const drives = wiring.drivesOf(bit);
  return drives.length === 1 ? choiceAt(drives[0]) : undefined;
}

export function chosenBit(wiring: Wiring, selects: readonly Bit[], values: readonly RtlSignal[]): RtlSignal {
  const chosen = selects.reduce(
    (rest, bit, index) => chooseBit(wiring.readBit(bit), values[index + 1], rest),
    values[0],
  );
  return wiring.netlist.own(chosen);
}

/** Reads a bit as a condition. Bits that come from equal trees of multiplexers give the same signal. */
export function conditionReader(wiring: Wiring): (bit: Bit) => RtlSignal {
  return overChoices(
    (bit) => soleChoice(wiring, bit),
    (bit) => wiring.readBit(bit),
    (selects, values) => chosenBit(wiring, selects, values),
  );
}

/** Gives the same number to bits that come from equal trees of multiplexers. It works before any signal exists. */
export function choiceClassifier(wiring: Wiring): (bit: Bit) => number {
  const classes = new Map<string, number>();
  const classOf = (key: string): number => {
    if (!classes.has(key)) classes.set(key, classes.size);
    return classes.get(key) ?? 0;
  };
  return overChoices(
    (bit) => soleChoice(wiring, bit),
    (bit) => classOf(`${bit}`),
    (selects, values) => (values.every((value) => value === values[0]) ? values[0] : classOf(`${selects}?${values}`)),
  );
}
