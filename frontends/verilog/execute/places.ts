/** Reads and writes the bits that a chain of selects names. Bits out of range read as `x`, and writing them does nothing. */
import { assignment } from '../../../ir/core/statements.js';
import { bitsToCount, uint } from '../../../ir/core/types.js';
import { cast, concatenate, dynamicPart } from '../../../ir/logic/expressions.js';
import type { Expression } from '../model/tree.js';
import type { Type } from '../model/types.js';
import { integerOf, joined, moved, numberBits, plain, sliceOf, unassigned, type Value } from '../model/values.js';
import type { Position } from '../text/sources.js';
import { statementFor, type Test } from './actions.js';
import { DynamicIndex, scaled } from './indices.js';
import type { Machine } from './machine.js';
import { readWord, writeWord } from './memories.js';
import type { Storage, Words } from './storage.js';

/** Some bits of a source. `offset` and `low` count from its lowest bit, with every dynamic index at position 0. */
export interface Bits {
  readonly offset: number;
  readonly width: number;
  /** Only the bits from `low` up to below `end` exist. */
  readonly low: number;
  readonly end: number;
}

export interface Place extends Bits {
  readonly source: Storage | Words | Value;
  readonly indices: readonly DynamicIndex[];
  /** The index of the last select, if it is dynamic. */
  readonly lastSelect: DynamicIndex | undefined;
  /** How far the indices that have been given a position have moved the `base` of the others. */
  readonly shift: number;
  readonly type: Type;
  readonly at: Position;
}

const noIndices: readonly DynamicIndex[] = [];

export function placeOf(machine: Machine, expression: Expression): Place {
  const { type, at } = expression;
  const { width } = type;
  if (expression.kind !== 'member' && expression.kind !== 'select') {
    const source =
      expression.kind === 'variable' ? machine.storageOf(expression.variable, at) : machine.evaluate(expression);
    return {
      source,
      offset: 0,
      width,
      low: 0,
      end: width,
      indices: noIndices,
      lastSelect: undefined,
      shift: 0,
      type,
      at,
    };
  }
  const base = placeOf(machine, expression.base);
  const { source } = base;
  let { offset, indices } = base;
  const low = Math.max(base.low, offset);
  let end = Math.min(base.end, offset + base.width);
  if (expression.kind === 'member') offset += expression.offset;
  else {
    const index = machine.evaluate(expression.index);
    const number = integerOf(index, expression.index.type.signed);
    if (number !== undefined)
      offset += (Number(number) - expression.zero) * (expression.reversed ? -expression.stride : expression.stride);
    else if (index.bits.constant) end = low;
    else indices = [...indices, new DynamicIndex(index.bits, expression, offset)];
  }
  const lastSelect = indices === base.indices ? undefined : indices[indices.length - 1];
  return { source, offset, width, low, end, indices, lastSelect, shift: 0, type, at };
}

/** The place with its first dynamic index at one position. */
export function placeAt(place: Place, position: number): Place {
  const [first, ...indices] = place.indices;
  const shift = position * first.indexing.stride;
  // The limits are those of what the last select selects from. That moves too, unless this index is the last select's own.
  const moves = first === place.lastSelect ? 0 : shift;
  return {
    ...place,
    offset: place.offset + shift,
    low: place.low + moves,
    end: place.end + moves,
    indices,
    shift: place.shift + shift,
  };
}

/** The part of a static place that exists, and how far above the place's lowest bit it starts. */
export function existing({
  offset,
  width,
  low,
  end,
}: Bits): { offset: number; width: number; skipped: number } | undefined {
  const from = Math.max(offset, low);
  const to = Math.min(offset + width, end);
  return from < to ? { offset: from, width: to - from, skipped: from - offset } : undefined;
}

function readBits(machine: Machine, source: Storage | Value, offset: number, width: number, at: Position): Value {
  return 'bits' in source ? sliceOf(source, offset, width) : machine.read(source, offset, width, at);
}

export function readPlace(machine: Machine, place: Place): Value {
  const { source, indices, width, type, at } = place;
  if (place.low >= place.end) return plain(unassigned(width, type));
  if ('kind' in source && source.kind === 'words') return readWord(machine, source, place);
  if (indices.length > 0) return readIndexed(machine, place);
  const part = existing(place);
  if (!part) return plain(unassigned(width, type));
  const value = readBits(machine, source, part.offset, part.width, at);
  if (part.width === width) return value;
  return joined([
    plain(unassigned(width - part.width - part.skipped, type)),
    value,
    plain(unassigned(part.skipped, type)),
  ]);
}

/** Whether a select takes whole elements of one vector, so that it is a shift of that vector. */
function isShift({ source, indices, lastSelect, shift }: Place): boolean {
  const [{ indexing, base }] = indices;
  const { stride, span, count } = indexing;
  if (indices[0] !== lastSelect) return false;
  if (span > 1) return true;
  if (stride !== 2 ** bitsToCount(stride)) return false;
  return 'bits' in source
    ? stride === 1 || !source.bits.constant
    : source.kind === 'slots' && source.slotAt(Math.max(0, base + shift)).width >= stride * count;
}

function readIndexed(machine: Machine, place: Place): Value {
  const { indices, width, type, at } = place;
  const [index] = indices;
  const { stride, count, span } = index.indexing;
  if (!isShift(place)) {
    const { test, positions } = index.cases(at);
    const values = positions.map((position) => readPlace(machine, placeAt(place, position)));
    return tableOf(machine, test, values, place);
  }
  const vector = readPlace(machine, {
    ...place,
    offset: index.base + place.shift,
    width: stride * count,
    indices: noIndices,
  });
  const start = type.fourState ? index.forReading() : index;
  const bias = start.underhangs ? span - 1 : 0;
  return moved([vector], ([bits], isMask) => {
    const exact = isMask || !type.fourState;
    const padded = concatenate([bits, isMask ? numberBits(bias * stride, 0n) : unassigned(bias * stride, type)]);
    return dynamicPart(padded, scaled(start.position(exact, bias), stride), width, exact ? 'zero' : 'x');
  });
}

/** A wire that a `case` gives one of the values. */
function tableOf(machine: Machine, test: Test, values: readonly Value[], { source, width, type, at }: Place): Value {
  const hardware = machine.hardware(at);
  const location = hardware.locate(at);
  const name = 'variable' in source ? `${source.variable.name}_element` : '';
  return moved([...values, plain(unassigned(width, type))], (planes) => {
    const wire = hardware.addWire(uint(width), name, at);
    const bodies = planes.map((each) => [assignment(wire, hardware.own(cast(each, false)), location)]);
    hardware.addStatements(values.length > 0 ? statementFor(test, bodies, location) : bodies[0], at);
    return wire;
  });
}

export function writePlace(machine: Machine, place: Place, value: Value, blocking: boolean): void {
  const { source, indices, at } = place;
  if ('bits' in source || place.low >= place.end) return;
  if (source.kind === 'words') writeWord(machine, source, place, value);
  else if (indices.length > 0) writeIndexed(machine, source, place, value, blocking);
  else {
    const part = existing(place);
    if (part) machine.write(source, part.offset, sliceOf(value, part.skipped, part.width), blocking, at);
  }
}

/** The IR can index into a whole signal. Anything else becomes a `case` with a constant index in each arm. */
function writeIndexed(machine: Machine, source: Storage, place: Place, value: Value, blocking: boolean): void {
  const { indices, at } = place;
  const [index] = indices;
  const { stride, count } = index.indexing;
  const slot = source.slotAt(place.low);
  const isWhole = slot.offset === index.base + place.shift && slot.width === count && place.end - place.low === count;
  if (index === place.lastSelect && stride === 1 && isWhole && !index.underhangs && place.width <= count) {
    machine.writeSlot(slot, 0, value, blocking, at, index.position(true));
    return;
  }
  const { test, positions } = index.cases(at);
  if (positions.length === 0) return;
  machine.paths.branch(test, at, (arm) => {
    if (arm < positions.length) writePlace(machine, placeAt(place, positions[arm]), value, blocking);
  });
}
