import { zeroBits } from '../core/bits.js';
import { assignment, exactPattern, type Statement } from '../core/statements.js';
import type { RtlSignal } from '../signal.js';
import { fail } from '../support/diagnostics.js';
import type { SourceLocation } from '../support/location.js';
import type { Leaf } from './shapes.js';

/**
 * Wires that show the row that `index` picks, or zeros if there is none, so that the HDL has a `case` for it.
 * Assigning to such a wire assigns to that row.
 */
export function selectLeaves(
  name: string,
  leaves: readonly Leaf[],
  all: readonly (readonly RtlSignal[])[],
  index: RtlSignal,
  location: SourceLocation | undefined,
): RtlSignal[] {
  const netlist = (index.constant ? all.flat().find(({ constant }) => !constant) : index)?.netlist;
  if (!netlist) fail('index', `the constant index is out of range for ${all.length} elements`);
  const subject = netlist.own(index);
  const rows = all.slice(0, 2 ** index.width).map((row) => row.map((signal) => netlist.own(signal)));
  const wires = leaves.map(({ suffix, type, symbols }, column) => {
    const wire = netlist.addWire(type, { name: name + suffix, invented: true, symbols, location });
    netlist.drafts.selections.set(wire, { index: subject, choices: rows.map((row) => row[column]) });
    return wire;
  });
  const show = (row: readonly RtlSignal[]): Statement[] =>
    wires.flatMap((wire, column) => (wire.width > 0 ? [assignment(wire, row[column], location)] : []));
  const cases = rows.map((row, at) => ({ patterns: [exactPattern(BigInt(at), index.width)], body: show(row) }));
  const otherwise =
    rows.length < 2 ** index.width ? show(leaves.map(({ type }) => netlist.constantOf(type, zeroBits))) : [];
  netlist.drafts.outside(() => netlist.drafts.append({ kind: 'switch', subject, cases, otherwise, location }));
  return wires;
}
