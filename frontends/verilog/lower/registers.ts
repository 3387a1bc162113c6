/**
 * Gives the nets that clocked blocks write their flip-flops. A net whose bits differ in their clocks or resets is put together
 * from several registers.
 */
import { type Bits, sliceBits } from '../../../ir/core/bits.js';
import { clockingKey } from '../../../ir/core/cells.js';
import { marksIn } from '../../../ir/core/declaration.js';
import { uint } from '../../../ir/core/types.js';
import { concatenate, slice } from '../../../ir/logic/expressions.js';
import type { RtlSignal, RtlSyncSignal } from '../../../ir/signal.js';
import { statementFor } from '../execute/actions.js';
import { constantBits, plain, unknown } from '../model/values.js';
import type { Builder } from './builder.js';
import type { Net, Writer } from './net.js';
import type { Resets, Segment } from './resets.js';
import { endOf, gapsIn, type Run } from './runs.js';

function powerUpOf({ powerUp }: Net, { offset, width }: Run): RtlSignal {
  return powerUp ? slice(powerUp, offset, width) : unknown(width);
}

function sideBySide(parts: readonly (Run & { readonly signal: RtlSignal })[]): RtlSignal {
  return concatenate(parts.toSorted((left, right) => right.offset - left.offset).map(({ signal }) => signal));
}

/** The value of each reset for segments that have the same resets. Bits that nothing writes keep their power-up value. */
function resetValuesOf(net: Net, segments: readonly Segment[], gaps: readonly Run[] = []): Bits[] {
  const unwritten = gaps.map((gap) => ({ ...gap, signal: powerUpOf(net, gap) }));
  return segments[0].values.flatMap((_, index) => {
    const parts = segments.map(({ offset, width, values }) => ({
      offset,
      width,
      signal: constantBits(width, values[index]),
    }));
    return sideBySide([...parts, ...unwritten]).constant ?? [];
  });
}

function keyOf({ clocking, gate }: Segment): string {
  return `${clockingKey(clocking)} ${gate?.id}`;
}

function neighbours(segments: readonly Segment[]): Segment[][] {
  const groups: Segment[][] = [];
  for (const [index, segment] of segments.entries()) {
    const previous = segments[index - 1];
    if (previous && endOf(previous) === segment.offset && keyOf(previous) === keyOf(segment))
      groups[groups.length - 1].push(segment);
    else groups.push([segment]);
  }
  return groups;
}

function addPiece(
  builder: Builder,
  { net, at }: Writer,
  group: readonly Segment[],
): Run & { readonly signal: RtlSyncSignal } {
  const { offset, clocking } = group[0];
  const width = endOf(group[group.length - 1]) - offset;
  const { name, attributes, direction } = net.signal;
  const details = {
    ...builder.invented(
      width > 1 ? `${name}_${offset + width - 1}_${offset}` : `${name}_${offset}`,
      at,
      direction ? marksIn(attributes) : attributes,
    ),
    pieceOf: { name, offset },
    defVal: net.powerUp?.constant && sliceBits(net.powerUp.constant, offset, width),
  };
  return {
    offset,
    width,
    signal: builder.netlist.addRegister(uint(width), details, clocking, resetValuesOf(net, group)),
  };
}

/** The block writes a wire that starts as the net's old value, and the registers load their bits of that wire. */
function addPieces(
  builder: Builder,
  writer: Writer,
  segments: readonly Segment[],
): (Run & { readonly signal: RtlSignal })[] {
  const { net, runs, at, block } = writer;
  const groups = neighbours(segments);
  const pieces = groups.map((group) => addPiece(builder, writer, group));
  const base = runs[0].offset;
  if (pieces.length === 1) {
    writer.sink = { wire: pieces[0].signal.next, base, gate: segments[0].gate };
    return pieces;
  }
  const width = endOf(runs[runs.length - 1]) - base;
  const wire = builder.addWire(uint(width), `${net.signal.name}_next`, at);
  writer.sink = { wire, base };
  builder.order = block.order;
  builder.assign(wire, slice(net.signal, base, width), at);
  for (const [index, { offset, width, signal }] of pieces.entries()) {
    const [{ gate }] = groups[index];
    const load = [builder.assignment(signal.next, slice(wire, offset - base, width), at)];
    builder.addStatements(
      gate ? statementFor({ kind: 'if', conditions: [gate] }, [load, []], builder.locate(at)) : load,
      at,
    );
  }
  return pieces;
}

/** Gives each writer of the net its sink. Returns whether the net is one register. Otherwise it is a wire from now on. */
export function connectWriters(builder: Builder, net: Net, resets: Resets): boolean {
  const { signal, writers, drives, width } = net;
  const { netlist } = builder;
  const clocked = writers.flatMap((writer) =>
    writer.block.clock ? [{ writer, segments: resets.segmentsOf(writer, writer.block.clock) }] : [],
  );
  const all = clocked.flatMap(({ segments }) => segments);
  const isOneRegister =
    all.length > 0 &&
    clocked.length === writers.length + drives.length &&
    new Set(all.map(({ clocking }) => clockingKey(clocking))).size === 1 &&
    clocked.every(({ segments }) => segments.every(({ gate }) => gate === segments[0].gate));
  if (signal.isRegister() && isOneRegister) {
    signal.declaration.defVal = net.powerUp?.constant;
    netlist.addCell({
      kind: 'flipflop',
      output: signal,
      clocking: all[0].clocking,
      resetValues: resetValuesOf(net, all, gapsIn(all, width)),
    });
    for (const { writer, segments } of clocked) writer.sink = { wire: signal.next, base: 0, gate: segments[0].gate };
    return true;
  }
  if (signal.isRegister()) {
    const { next } = signal;
    netlist.dissolveRegister(signal);
    netlist.removeSignal(next);
  }
  for (const writer of writers) if (!writer.block.clock) writer.sink = { wire: signal, base: 0 };
  if (clocked.length === 0) return false;
  const pieces = clocked.flatMap(({ writer, segments }) => addPieces(builder, writer, segments));
  const [{ writer }] = clocked;
  const isAll = clocked.length === writers.length + drives.length;
  const unwritten = isAll ? gapsIn(pieces, width).map((gap) => ({ ...gap, signal: powerUpOf(net, gap) })) : [];
  signal.declaration.label = isAll && !signal.direction;
  for (const piece of isAll ? [{ offset: 0, width, signal: sideBySide([...pieces, ...unwritten]) }] : pieces) {
    drives.push({
      kind: 'drive',
      at: writer.at,
      order: writer.block.order,
      offset: piece.offset,
      width: piece.width,
      value: plain(piece.signal),
      weak: false,
      isRegister: true,
    });
  }
  return false;
}
