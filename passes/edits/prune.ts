/** Removes assignments from statements. Arms and statements that then do nothing are removed too. */

import {
  type Assignment,
  bodiesOf,
  type If,
  type Process,
  type Statement,
  type Switch,
  withBodies,
} from '../../ir/core/statements.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import type { RtlSignal } from '../../ir/signal.js';
import { appendTo, concatMap, sameMembers } from '../../ir/support/collections.js';
import { narrower } from './narrow.js';

/**
 * What is left of a statement with these bodies: nothing, the statement itself if they are its own, or a narrower one.
 * It takes only the kinds that do nothing but run their bodies, because it drops a statement whose bodies are empty.
 */
export function withPrunedBodies(
  statement: If | Switch | Process,
  bodies: readonly (readonly Statement[])[],
): Statement[] {
  if (bodies.every(({ length }) => length === 0)) return [];
  const old = bodiesOf(statement);
  const idleCondition = statement.kind === 'if' && !bodies.at(-1)?.length && !bodies.at(-2)?.length;
  if (!idleCondition && bodies.every((body, at) => sameMembers(body, old[at]))) return [statement];
  if (statement.kind === 'process') return [withBodies(statement, bodies)];
  if (!idleCondition && bodies.every((body, at) => body.length > 0 || old[at].length === 0)) {
    return [withBodies(statement, bodies)];
  }
  return [narrower(statement, 1)(new Map([...bodies.entries()].filter(([, body]) => body.length > 0)))];
}

/** A statement with only the assignments that pass a test. */
export function prune(statement: Statement, keep: (assignment: Assignment) => boolean): readonly Statement[] {
  if (statement.kind === 'assign') return keep(statement) ? [statement] : [];
  const bodies = bodiesOf(statement).map((body) => concatMap(body, (inner) => prune(inner, keep)));
  return withPrunedBodies(statement, bodies);
}

/** Replaces a top-level statement unless the replacement is that statement, and returns whether it did. */
export function replaceIfChanged(netlist: RtlNetlist, old: Statement, replacement: readonly Statement[]): boolean {
  if (replacement.length === 1 && replacement[0] === old) return false;
  netlist.replaceStatement(old, replacement);
  return true;
}

/** Splits statements into one list for each owner of a target. The time is proportional to the size of the result. */
export function split<K>(body: readonly Statement[], ownerOf: (target: RtlSignal) => K): Map<K, Statement[]> {
  const shares = new Map<K, Statement[]>();
  for (const statement of body) {
    if (statement.kind === 'assign') {
      appendTo(shares, ownerOf(statement.target), statement);
      continue;
    }
    const bodies = bodiesOf(statement);
    const owners = new Map<K, Map<number, Statement[]>>();
    for (const [position, arm] of bodies.entries()) {
      for (const [owner, share] of split(arm, ownerOf)) {
        owners.set(owner, (owners.get(owner) ?? new Map<number, Statement[]>()).set(position, share));
      }
    }
    const narrow = statement.kind === 'process' || owners.size < 2 ? undefined : narrower(statement, owners.size);
    for (const [owner, arms] of owners) {
      const [share] = narrow
        ? [narrow(arms)]
        : withPrunedBodies(
            statement,
            Array.from(bodies.keys(), (at) => arms.get(at) ?? []),
          );
      appendTo(shares, owner, share);
    }
  }
  return shares;
}
