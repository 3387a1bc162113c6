/**
 * Finds chains of muxes that choose a constant by the value of one signal, so that a table look-up can replace them.
 */

import { knownValue } from '../../ir/logic/expressions.js';
import type { RtlSignal } from '../../ir/signal.js';
import { labelsOf } from '../../passes/optimize/assumptions.js';
import { wordBits } from './wide.js';

/** A `switch` whose results are constants. A look-up needs no branch, which a processor could mispredict. */
export interface Table {
  readonly subject: RtlSignal;
  readonly entries: ReadonlyMap<number, bigint>;
  /** The value where there is no entry, unless there is one for every subject. */
  readonly otherwise: RtlSignal | undefined;
}

const fewestEntries = 6;
const widestSubject = 16;
/** A table may be this many times as long as it has entries. */
const sparseness = 64;

export function tableOf(root: RtlSignal): Table | undefined {
  const entries = new Map<number, bigint>();
  let subject: RtlSignal | undefined;
  let rest = root;
  while (rest.operator?.op === 'mux' && rest.width <= wordBits) {
    const [condition, value, next] = rest.operator.operands;
    const [tested, labels = []] = (value.constant && labelsOf(condition)) ?? [];
    if (!tested || tested !== (subject ?? tested) || tested.width > widestSubject) break;
    for (const label of labels) if (!entries.has(Number(label))) entries.set(Number(label), knownValue(value) ?? 0n);
    subject = tested;
    rest = next;
  }
  if (!subject || entries.size < fewestEntries || entries.size * sparseness < 2 ** subject.width) return undefined;
  return { subject, entries, otherwise: entries.size < 2 ** subject.width ? rest : undefined };
}
