/**
 * Splits a routine into pieces, each of which becomes one function. V8 optimises small functions much sooner than large
 * ones.
 */

import type { Update } from '../../flat/rounds.js';
import type { RtlSignal } from '../../ir/signal.js';
import { postOrder } from '../../ir/support/walk.js';

/** Gives a word in memory a value. All loads of a routine see the values from before it. */
export type Load = Update;

export interface Piece {
  /** The words that it computes, each after its inputs. */
  readonly words: RtlSignal[];
  readonly loads: Load[];
}

export interface Partition {
  readonly pieces: readonly Piece[];
  /** How many places read each word. */
  readonly uses: ReadonlyMap<RtlSignal, number>;
  /** The words that a later piece reads, which must therefore go through memory. */
  readonly handedOn: ReadonlySet<RtlSignal>;
}

/** A piece ends after a load once it has `usualSize` words, and even within a load once it has `largestSize`. */
const usualSize = 1200;
const largestSize = 2000;

export type InputsOf = (word: RtlSignal) => readonly RtlSignal[];

/**
 * Orders loads so that those which read a register come before its own load, where possible. Then few old values need a
 * copy.
 */
function readersFirst(loads: readonly Load[], inputsOf: InputsOf): Load[] {
  const byTarget = new Map(loads.map((load) => [load.target, load]));
  const ordered: Load[] = [];
  const sourcesOf: InputsOf = (word) => {
    const load = byTarget.get(word);
    return load ? [load.value] : inputsOf(word);
  };
  postOrder(byTarget.keys(), sourcesOf, (word) => {
    const load = byTarget.get(word);
    if (load) ordered.push(load);
  });
  return ordered.reverse();
}

export function partition(loads: readonly Load[], inputsOf: InputsOf): Partition {
  const pieces: Piece[] = [{ words: [], loads: [] }];
  const uses = new Map<RtlSignal, number>();
  const homes = new Map<RtlSignal, Piece>();
  const handedOn = new Set<RtlSignal>();
  const seen = new Set<RtlSignal>();
  const current = (limit: number): Piece => {
    const last = pieces[pieces.length - 1];
    if (last.words.length + last.loads.length >= limit) pieces.push({ words: [], loads: [] });
    return pieces[pieces.length - 1];
  };
  const use = (word: RtlSignal, piece: Piece): void => {
    uses.set(word, (uses.get(word) ?? 0) + 1);
    if ((homes.get(word) ?? piece) !== piece) handedOn.add(word);
  };
  const place = (word: RtlSignal): void => {
    const inputs = inputsOf(word);
    if (inputs.length === 0) return;
    const piece = current(largestSize);
    for (const input of inputs) use(input, piece);
    piece.words.push(word);
    homes.set(word, piece);
  };
  for (const load of readersFirst(
    loads.filter(({ target, value }) => target !== value),
    inputsOf,
  )) {
    current(usualSize);
    postOrder([load.value], inputsOf, place, seen);
    const piece = pieces[pieces.length - 1];
    use(load.value, piece);
    piece.loads.push(load);
  }
  return { pieces, uses, handedOn };
}
