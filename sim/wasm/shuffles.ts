/**
 * Finds concatenations that permute the bits of a word, as ciphers do. For these, one table look-up for each byte of
 * the source is faster than a shift for each bit.
 */

import type { Operator } from '../../ir/core/operators.js';
import { concatenate, constantLike, slice } from '../../ir/logic/expressions.js';
import type { RtlSignal } from '../../ir/signal.js';
import { appendTo, groupBy } from '../../ir/support/collections.js';

/** A byte of a source, and for each of its bits the bits of the result that copy it. */
export interface Scatter {
  readonly index: RtlSignal;
  readonly landings: readonly bigint[];
}

/** The result is the OR of `rest` and of the table entry for each byte. */
interface Shuffle {
  readonly scatters: readonly Scatter[];
  readonly rest: RtlSignal;
}

interface Field {
  readonly part: RtlSignal;
  readonly source: RtlSignal;
  /** Its lowest bit in the source and in the result. */
  readonly from: number;
  readonly to: number;
}

/** A look-up is faster if it replaces more than this many shifts. */
const shiftsPerLookUp = 2;

function scattersOf(fields: readonly Field[]): Scatter[] {
  const [{ source }] = fields;
  const shifts = new Set(fields.map(({ from, to }) => to - from)).size;
  if (shifts <= shiftsPerLookUp) return [];
  const bytes = new Map<number, (readonly [bit: number, to: number])[]>();
  for (const { part, from, to } of fields)
    for (let at = 0; at < part.width; at++) appendTo(bytes, (from + at) >> 3, [(from + at) % 8, to + at]);
  if (shifts <= bytes.size * shiftsPerLookUp) return [];
  return [...bytes].map(([byte, bits]) => {
    const index = slice(source, byte * 8, Math.min(8, source.width - byte * 8));
    const landings = new Array<bigint>(index.width).fill(0n);
    for (const [bit, to] of bits) landings[bit] |= 1n << BigInt(to);
    return { index, landings };
  });
}

/** The parts of a concatenation, each with where it comes from and where it goes. */
export function fieldsOf({ operands, type }: Operator): Field[] {
  let below = type.width;
  return operands.map((part) => {
    below -= part.width;
    const cut = part.operator?.op === 'slice' ? part.operator : undefined;
    return { part, source: cut?.operands[0] ?? part, from: cut?.offset ?? 0, to: below };
  });
}

export function shuffleOf(operator: Operator): Shuffle | undefined {
  if (operator.op !== 'concat' || operator.operands.length <= shiftsPerLookUp) return undefined;
  const fields = fieldsOf(operator);
  const variable = fields.filter(({ part }) => !part.constant);
  const scatters: Scatter[] = [];
  const scattered = new Set<RtlSignal>();
  for (const group of groupBy(variable, ({ source }) => source)) {
    const found = scattersOf(group);
    if (found.length > 0) scattered.add(group[0].source);
    scatters.push(...found);
  }
  if (scatters.length === 0) return undefined;
  const others = fields.map(({ part, source }) => (scattered.has(source) ? constantLike(part, 0n) : part));
  return { scatters, rest: concatenate(others) };
}

/** What each value of the byte gives. */
export function entriesOf({ landings }: Scatter): bigint[] {
  const entries = [0n];
  for (const landing of landings) entries.push(...entries.map((each) => each | landing));
  return entries;
}
