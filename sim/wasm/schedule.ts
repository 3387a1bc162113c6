/**
 * Decides where in a function each word is computed. Trees of muxes become branches, and registers that test the same
 * conditions share them. Each word is computed in the innermost branch that contains all its readers. So a register is
 * stored only when it is enabled, and a branch that is not taken costs nothing.
 */

import { forEachOwnRead } from '../../ir/core/nodes.js';
import { assignment, bodiesOf, type Statement } from '../../ir/core/statements.js';
import type { RtlSignal } from '../../ir/signal.js';
import { comparisonOf } from '../../passes/optimize/assumptions.js';
import { Decisions } from '../../passes/optimize/raise/decisions.js';
import { weave } from '../../passes/optimize/raise/weave.js';
import type { InputsOf, Partition, Piece } from './partition.js';

/** A list of statements, with the words that are worked out into locals before each. */
export interface Block {
  readonly statements: readonly Statement[];
  /** By statement, last first. */
  readonly before: (RtlSignal[] | undefined)[];
  /** By statement, the blocks of its bodies. */
  readonly inner: Block[][];
  readonly parent: Place | undefined;
  readonly depth: number;
}

interface Place {
  readonly block: Block;
  readonly position: number;
}

/** A mux whose arms cost at most this many operators is cheaper to evaluate whole than to branch on. */
const cheapArms = 6;
/**
 * A condition that selects in more muxes than this counts as a control signal. A processor predicts its branches well.
 */
const fewMuxes = 2;
/** The emitter recurses over blocks and over expressions, so both have a bound. */
const deepestBlock = 200;
const tallestExpression = 40;
/** The use count that is reported for a mux which must stay whole, so that `Decisions` does not split it. */
const shared = 1000;

function earliest(left: Place, right: Place): Place {
  let [one, other] = [left, right];
  while (one.block !== other.block) {
    if (one.block.depth < other.block.depth) [one, other] = [other, one];
    one = one.block.parent ?? other;
  }
  return one.position <= other.position ? one : other;
}

export class Schedule {
  readonly root: Block;
  /** The muxes that are worked out by statements, which assign the mux itself. */
  readonly branches = new Map<RtlSignal, Block>();
  readonly #readers = new Map<RtlSignal, { place: Place; count: number; height: number }>();
  readonly #selects = new Set<RtlSignal>();

  constructor(
    piece: Piece,
    readonly partition: Partition,
    readonly inputsOf: InputsOf,
  ) {
    const own = new Set(piece.words);
    this.#findSelects(piece);
    const usesOf = (mux: RtlSignal): number =>
      !own.has(mux) || this.#selects.has(mux) || partition.handedOn.has(mux) ? shared : (partition.uses.get(mux) ?? 1);
    // Assigning a word to itself stores it for later pieces.
    const exports = piece.words.filter((word) => partition.handedOn.has(word)).map((word) => assignment(word, word));
    const loads = weave(
      piece.loads.map(({ target, value }) => new Decisions(target, usesOf, undefined).body(value, target)),
    );
    this.root = this.#block([...exports, ...loads], undefined);
    for (const word of piece.words.toReversed()) {
      const readers = this.#readers.get(word);
      if (!readers) continue;
      let { place } = readers;
      while (place.block.parent && place.block.depth > deepestBlock) place = place.block.parent;
      const branching = word.operator?.op === 'mux' && !this.#selects.has(word);
      const inline = !branching && readers.count === 1 && readers.height < tallestExpression;
      if (!inline) {
        place.block.before[place.position] ??= [];
        place.block.before[place.position]?.push(word);
      }
      if (branching)
        this.branches.set(
          word,
          this.#block(new Decisions(word, usesOf, undefined).body(word, undefined, 0, true), place),
        );
      else for (const input of inputsOf(word)) this.#read(input, place, inline ? readers.height + 1 : 0);
    }
  }

  /** Every word that the function reads. */
  get reads(): Iterable<RtlSignal> {
    return this.#readers.keys();
  }

  #findSelects({ words }: Piece): void {
    const costs = new Map<RtlSignal, number>();
    const costOf = (word: RtlSignal): number => (this.partition.uses.get(word) === 1 ? (costs.get(word) ?? 0) : 0);
    for (const word of words) {
      const inputs = this.inputsOf(word);
      let cost = inputs.reduce((sum, input) => sum + costOf(input), 1);
      if (word.operator?.op === 'mux') {
        const [condition, whenOne, whenZero] = inputs;
        const isData = (this.partition.uses.get(condition) ?? 0) <= fewMuxes && !comparisonOf(condition);
        if (isData && costOf(whenOne) + costOf(whenZero) <= cheapArms) this.#selects.add(word);
        else cost += cheapArms;
      }
      costs.set(word, cost);
    }
  }

  #read(word: RtlSignal, place: Place, height = 0): void {
    const readers = this.#readers.get(word);
    if (!readers) this.#readers.set(word, { place, count: 1, height });
    else Object.assign(readers, { place: earliest(readers.place, place), count: readers.count + 1 });
  }

  #block(statements: readonly Statement[], parent: Place | undefined): Block {
    const block: Block = { statements, before: [], inner: [], parent, depth: parent ? parent.block.depth + 1 : 0 };
    for (const [position, statement] of statements.entries()) {
      const place = { block, position };
      forEachOwnRead(statement, (word) => this.#read(word, place));
      block.inner[position] = bodiesOf(statement).map((body) => this.#block(body, place));
    }
    return block;
  }
}

/**
 * Schedules the last piece first. A branch may read more than its mux did, such as the subject of a comparison, and
 * the earlier piece that computes this must then hand it on.
 */
export function schedulesOf(parts: Partition, inputsOf: InputsOf): Schedule[] {
  const handedOn = new Set(parts.handedOn);
  const schedules = parts.pieces.toReversed().map((piece) => {
    const schedule = new Schedule(piece, { ...parts, handedOn }, inputsOf);
    const own = new Set(piece.words);
    for (const word of schedule.reads) if (!own.has(word)) handedOn.add(word);
    return schedule;
  });
  return schedules.reverse();
}
