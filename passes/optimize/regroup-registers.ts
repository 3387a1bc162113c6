/**
 * Synthesis cuts a vector into single flip-flops. This pass joins neighbouring ones that are loaded in the same way.
 *
 *     r_1.next = en ? d[1] : r_1           r_1_0.next = {en ? d[1] : r_1, en ? d[0] : r_0}
 *     r_0.next = en ? d[0] : r_0     =>    r_1 = r_1_0[1]; r_0 = r_1_0[0]
 *
 * `simplify` then makes one mux of the two.
 */

import { type Bits, unknownBits } from '../../ir/core/bits.js';
import { clockingKey } from '../../ir/core/cells.js';
import { assignment, continuousAssignment } from '../../ir/core/statements.js';
import { uint } from '../../ir/core/types.js';
import { concatenate, slice } from '../../ir/logic/expressions.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import type { RtlSignal, RtlSyncSignal } from '../../ir/signal.js';
import { groupBy } from '../../ir/support/collections.js';
import { definePass, type Pass } from '../pass.js';
import { pieceDetails, plainRegisters, replaceRegisters, tidyUp } from './edits.js';

interface Piece {
  readonly register: RtlSyncSignal;
  readonly vector: string;
  readonly offset: number;
  readonly value: RtlSignal;
}

/** Values are compared down to this many muxes. */
const deepest = 6;

/**
 * Whether two pieces keep their old values under the same conditions. One `if` must be able to assign both. Otherwise
 * the joined register would be harder to read than its pieces.
 */
function loadAlike(high: Piece, low: Piece, upper = high.value, lower = low.value, depth = 0): boolean {
  if ((upper === high.register) !== (lower === low.register)) return false;
  const [one, other] = [upper, lower].map(({ operator }) => (operator?.op === 'mux' ? operator.operands : undefined));
  if (!one || !other || one[0] !== other[0]) return !one?.includes(high.register) && !other?.includes(low.register);
  return depth === deepest || [1, 2].every((arm) => loadAlike(high, low, one[arm], other[arm], depth + 1));
}

function runsIn(pieces: Piece[]): Piece[][] {
  const runs: Piece[][] = [];
  for (const piece of pieces.sort((left, right) => left.offset - right.offset)) {
    const run = runs.at(-1);
    const below = run?.at(-1);
    if (run && below && below.offset + below.register.width === piece.offset && loadAlike(piece, below))
      run.push(piece);
    else runs.push([piece]);
  }
  return runs.filter(({ length }) => length > 1);
}

/** Declares one register for a run, lowest piece first, and gives each piece's share of it. */
function join(netlist: RtlNetlist, run: readonly Piece[]): [RtlSyncSignal, RtlSignal][] {
  const [{ register: lowest, offset: base }] = run;
  const width = run.reduce((sum, { register }) => sum + register.width, 0);
  const sideBySide = (part: (piece: Piece) => RtlSignal): RtlSignal => concatenate(run.map(part).reverse());
  const joinBits = (bitsOf: (register: RtlSyncSignal) => Bits | undefined): Bits =>
    sideBySide(({ register }) => netlist.constantOf(register.type, bitsOf(register) ?? unknownBits(register.width)))
      .constant ?? unknownBits(width);
  const { clocking, resetValues } = lowest.flipFlop;
  const defVal = run.some(({ register }) => register.defVal) ? joinBits((register) => register.defVal) : undefined;
  const values = resetValues.map((_, index) => joinBits(({ flipFlop }) => flipFlop.resetValues[index]));
  const joined = netlist.addRegister(uint(width), { ...pieceDetails(lowest, 0, width), defVal }, clocking, values);
  netlist.addStatement(
    assignment(
      joined.next,
      sideBySide(({ value }) => value),
      lowest.location,
    ),
  );
  return run.map(({ register, offset }) => [register, slice(joined, offset - base, register.width)]);
}

export const regroupRegisters: Pass = definePass({
  name: 'regroup-registers',
  description: 'Joins the single flip-flops of an imported vector into one register',
  run(netlist) {
    if (!netlist.needsRaising) return false;
    const pieces = plainRegisters(netlist).flatMap((register): Piece[] => {
      const { pieceOf } = register.declaration;
      const value = continuousAssignment(register.next)?.value;
      return pieceOf && value ? [{ register, vector: pieceOf.name, offset: pieceOf.offset, value }] : [];
    });
    const runs = groupBy(
      pieces,
      ({ register, vector }) => `${clockingKey(register.flipFlop.clocking)}: ${vector}`,
    ).flatMap(runsIn);
    if (runs.length === 0) return false;
    replaceRegisters(netlist, new Map(runs.flatMap((run) => join(netlist, run))));
    tidyUp(netlist);
    return true;
  },
});
