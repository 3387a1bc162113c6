import { forEachOwnRead, forEachRead, isStatement } from '../core/nodes.js';
import { forEachStatement } from '../core/statements.js';
import type { RtlNetlist } from '../netlist.js';
import type { RtlSignal } from '../signal.js';

/** By id, how many places read each signal. Unlike `endpoints`, it counts each place in a statement. */
export function countUses(netlist: RtlNetlist): Uint32Array {
  const { statements, cells, signals } = netlist;
  const uses = new Uint32Array(netlist.idLimit);
  const count = (signal: RtlSignal): void => {
    if (!signal.constant) uses[signal.id]++;
  };
  for (const { operator } of signals) if (operator) forEachRead(operator, count);
  for (const node of [...statements, ...cells]) {
    if (!isStatement(node)) forEachRead(node, count);
    else forEachStatement(node, (inner) => inner.kind === 'process' || forEachOwnRead(inner, count));
  }
  return uses;
}
