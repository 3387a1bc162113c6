/**
 * Cuts a vector that is assigned in constant slices into one signal for each piece.
 *
 *     x[3:0] = a               x_3_0 = a
 *     if (c) x[7:4] = b   =>   if (c) x_7_4 = b
 *     y = x[1:0]               x = {x_7_4, x_3_0}
 *                              y = x_3_0[1:0]
 */
import { type Bits, sliceBits } from '../ir/core/bits.js';
import { type Declaration, marksIn } from '../ir/core/declaration.js';
import { isStatement } from '../ir/core/nodes.js';
import { type Assignment, assignment, forEachAssignment, type Statement } from '../ir/core/statements.js';
import { uint } from '../ir/core/types.js';
import { cast, concatenate, slice } from '../ir/logic/expressions.js';
import { replaceUses } from '../ir/logic/substitute.js';
import type { RtlNetlist } from '../ir/netlist.js';
import type { RtlSignal } from '../ir/signal.js';
import { appendTo } from '../ir/support/collections.js';
import type { SourceLocation } from '../ir/support/location.js';
import { type Part, Parts } from './analysis/parts.js';
import { alignedCuts, dynamicWriteTo } from './edits/dynamic-write.js';
import { rewriteBySurvival } from './edits/overwritten.js';
import { updateSensitivity } from './edits/visibility.js';
import { definePass } from './pass.js';

/** Beyond this many pieces they are joined in blocks, which long slices share rather than list every piece. */
const flatAtMost = 256;
const blockLength = 32;

/** A wire with a driver that is no statement, or a register with two, is a conflict and stays whole to be reported. */
function canCut(target: RtlSignal): boolean {
  if (target.bus || target.direction === 'input' || !target.drivers.every(isStatement)) return false;
  return !target.register || target.register.drivers.length === 1;
}

function detailsOfPiece(vector: RtlSignal, { offset, width }: Part): Partial<Declaration> {
  const { name, defVal, latch, lints, location, pieceOf } = vector.declaration;
  const base = pieceOf?.name ?? name;
  const low = (pieceOf?.offset ?? 0) + offset;
  // The attributes of an inner register, such as `ASYNC_REG`, are meant for its flip-flops.
  const all = vector.isRegister() && !vector.direction;
  return {
    name: base && (width > 1 ? `${base}_${low + width - 1}_${low}` : `${base}_${low}`),
    invented: true,
    pieceOf: base ? { name: base, offset: low } : undefined,
    defVal: defVal && sliceBits(defVal, offset, width),
    attributes: all ? vector.attributes : marksIn(vector.attributes),
    latch,
    lints,
    location,
  };
}

/** Declares the piece for a part, and returns the wire to assign: the piece, or its `next`. */
function declarePiece(netlist: RtlNetlist, part: Part): RtlSignal {
  const { target, offset, width } = part;
  const details = detailsOfPiece(target.register ?? target, part);
  const flipFlop = target.register?.flipFlop;
  const share = (bits: Bits): Bits => sliceBits(bits, offset, width);
  const piece = flipFlop
    ? netlist.addRegister(uint(width), details, flipFlop.clocking, flipFlop.resetValues.map(share)).next
    : netlist.addWire(uint(width), details);
  const { fallback } = target.declaration;
  if (fallback) netlist.addCell({ kind: 'fallback', target: piece, value: slice(fallback.value, offset, width) });
  return piece;
}

function join(pieces: readonly RtlSignal[]): RtlSignal {
  if (pieces.length <= flatAtMost) return concatenate(pieces.toReversed());
  const blocks = Array.from({ length: Math.ceil(pieces.length / blockLength) }, (_, at) =>
    join(pieces.slice(at * blockLength, (at + 1) * blockLength)),
  );
  return join(blocks);
}

/** Makes a cut vector a plain wire, and returns it with its value; likewise a register's `next`, if that is read. */
function retire(netlist: RtlNetlist, target: RtlSignal, pieces: readonly RtlSignal[]): [RtlSignal, RtlSignal][] {
  const { register, fallback } = target.declaration;
  if (fallback) netlist.removeCell(fallback);
  Object.assign((register ?? target).declaration, { defVal: undefined, latch: false });
  if (!register) return [[target, join(pieces)]];
  netlist.dissolveRegister(register);
  register.declaration.label = !register.direction;
  const outputs = join(pieces.map((piece) => piece.register ?? piece));
  return target.readers
    ? [
        [register, outputs],
        [target, join(pieces)],
      ]
    : [[register, outputs]];
}

function writeTo(piece: RtlSignal, { offset, width }: Part, write: Assignment): Statement[] {
  if (write.index) return dynamicWriteTo(piece, offset, write, write.index);
  return [assignment(piece, slice(write.value, offset - write.offset, width), write.location)];
}

/** Points the slices of each vector at its pieces, so that liveness and loops are judged piece by piece. */
function redirectSlices(netlist: RtlNetlist, vectors: Iterable<readonly [RtlSignal, RtlSignal]>): void {
  const replacements = new Map<RtlSignal, RtlSignal>();
  for (const [vector, joined] of vectors) {
    for (const reader of vector.endpoints) {
      if (reader.kind !== 'operator' || reader.op !== 'slice') continue;
      replacements.set(reader.result, slice(joined, reader.offset, reader.result.width));
    }
  }
  replaceUses(netlist, replacements);
  for (const old of replacements.keys()) if (!old.readers) netlist.removeSignal(old);
}

function run(netlist: RtlNetlist): boolean {
  const parts = new Parts(netlist, alignedCuts);
  const targets = new Set(parts.sliced.filter(canCut));
  if (targets.size === 0) return false;
  const pieces = new Map<Part, RtlSignal>();
  for (const target of targets) for (const part of parts.of(target)) pieces.set(part, declarePiece(netlist, part));
  const pieceFor = (part: Part): RtlSignal => pieces.get(part) ?? part.target;

  const drivers = new Set([...targets].flatMap((target) => target.drivers));
  const statements = netlist.statements.filter((statement) => drivers.has(statement));
  const rewritten = rewriteBySurvival(statements, parts, (write, { surviving, wipedBy }) => {
    if (!targets.has(write.target)) return [write];
    // An assignment that is wiped out whole is a finding, so it stays for `mark-visibility` to see.
    return (wipedBy ? parts.under(write) : surviving).flatMap((part) => writeTo(pieceFor(part), part, write));
  });

  // Each vector is put together right after the last statement that wrote to it.
  const lastWrites = new Map<RtlSignal, { readonly at: number; readonly location?: SourceLocation }>();
  for (const [at, statement] of statements.entries()) {
    forEachAssignment(
      statement,
      ({ target, location }) => targets.has(target) && lastWrites.set(target, { at, location }),
    );
  }
  const joins = new Map<number, Assignment[]>();
  const vectors: [RtlSignal, RtlSignal][] = [];
  for (const [target, { at, location }] of lastWrites) {
    for (const [vector, joined] of retire(netlist, target, parts.of(target).map(pieceFor))) {
      appendTo(joins, at, assignment(vector, cast(joined, vector.type.signed), location));
      vectors.push([vector, joined]);
    }
  }
  for (const [at, statement] of statements.entries()) {
    netlist.replaceStatement(statement, [...rewritten[at], ...(joins.get(at) ?? [])]);
  }
  for (const target of targets) if (!target.writers) netlist.removeSignal(target);
  redirectSlices(netlist, vectors);
  updateSensitivity(netlist);
  return true;
}

/** Gives each slice of a vector that is written on its own a signal of its own. */
export const extractPartDrivers = definePass({
  name: 'extract-part-drivers',
  description: 'Cuts vectors that are written in constant slices into pieces, and drives them with the concatenation',
  run,
});
