/**
 * Decides which signals are visible, and computes sensitivity lists from that. A visible signal is declared, or is an
 * operator result that several statements or cells share. A hidden signal is the inside of one expression.
 */

import { castDraft, produce } from 'immer';
import { forEachRead } from '../../ir/core/nodes.js';
import type { Operator } from '../../ir/core/operators.js';
import type { Process } from '../../ir/core/statements.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import type { RtlSignal } from '../../ir/signal.js';
import { sameMembers } from '../../ir/support/collections.js';
import { triggersOf } from './process.js';

const isWiring = ({ op }: Operator): boolean => op === 'slice' || op === 'cast';

function isDeclaredOrWiring({ operator }: RtlSignal): boolean {
  return !operator || (isWiring(operator) && isDeclaredOrWiring(operator.operands[0]));
}

/** Cheaper to repeat than to name: `a[3:0]`, `~a`, `a == 3`. Such operators cannot form a long chain. */
function isTrivial(operator: Operator): boolean {
  const { op, operands } = operator;
  if (isWiring(operator)) return true;
  const simple =
    op === 'not' || op === 'extend' || ((op === 'eq' || op === 'ne') && operands[1].constant !== undefined);
  return simple && isDeclaredOrWiring(operands[0]);
}

/** Sets `hidden` on every signal, and returns whether any changed. */
function markHidden(netlist: RtlNetlist): boolean {
  const several = {};
  /** By id, the one statement, cell or visible result that an operator is part of. */
  const owners = new Array<object | undefined>(netlist.idLimit).fill(undefined);
  let owner: object = several;
  const noteOwner = ({ operator, id }: RtlSignal): void => {
    if (operator) owners[id] = (owners[id] ?? owner) === owner ? owner : several;
  };
  for (const node of [...netlist.statements, ...netlist.cells]) {
    owner = node;
    forEachRead(node.kind === 'process' ? { ...node, sensitivity: [] } : node, noteOwner);
  }
  let changed = false;
  // Results are younger than their operands, so each is decided after all that reads it.
  for (const signal of netlist.signals.toReversed()) {
    const { operator, id } = signal;
    const user = owners[id];
    const hidden = operator !== undefined && (user !== several || isTrivial(operator));
    changed ||= hidden !== signal.hidden;
    signal.hidden = hidden;
    if (!operator || !user) continue;
    owner = hidden ? user : signal;
    operator.operands.forEach(noteOwner);
  }
  return changed;
}

function sensitivityOf({ clocking, body }: Process): RtlSignal[] {
  if (clocking) return triggersOf(clocking);
  const reached = new Set<RtlSignal>();
  const add = (signal: RtlSignal): void => {
    if (!signal.constant) reached.add(signal);
  };
  for (const statement of body) forEachRead(statement, add);
  for (const { hidden, operator } of reached) if (hidden) operator?.operands.forEach(add);
  return [...reached].filter(({ hidden }) => !hidden).sort((left, right) => left.id - right.id);
}

/** Brings `hidden` and the sensitivity of every process up to date, and returns whether anything changed. */
export function updateVisibility(netlist: RtlNetlist): boolean {
  let changed = markHidden(netlist);
  for (const statement of netlist.statements) {
    if (statement.kind !== 'process') continue;
    const sensitivity = sensitivityOf(statement);
    if (sameMembers(sensitivity, statement.sensitivity)) continue;
    const updated = produce(statement, (draft) => {
      draft.sensitivity = castDraft(sensitivity);
    });
    netlist.replaceStatement(statement, updated);
    changed = true;
  }
  return changed;
}

/** For passes that leave visibility to others, but must not leave a process with a stale list. */
export function updateSensitivity(netlist: RtlNetlist): void {
  if (netlist.statements.some(({ kind }) => kind === 'process')) updateVisibility(netlist);
}
