/** `always` and `initial` blocks: what kind of hardware each describes. */
import type { Edge, Process } from '../model/design.js';
import { type Expression, type Statement, variablesIn } from '../model/tree.js';
import type * as Syntax from '../syntax/tree.js';
import { unsupported } from '../text/faults.js';
import type { Footprint } from './accesses.js';
import { checkIntegral } from './conversions.js';
import { hasEffect, warnOfDropped } from './dropped.js';
import type { ModuleBody } from './module-body.js';
import type { Scope } from './scope.js';
import { StatementBinder } from './statements.js';

/** The events that a process waits for at its start, and what it then does. */
function splitWait(body: Syntax.Statement): { events?: readonly Syntax.Event[]; rest: Syntax.Statement } {
  if (body.kind === 'wait') return { events: body.events, rest: body.body };
  const first = body.kind === 'block' ? body.body.findIndex(({ kind }) => kind !== 'declare') : -1;
  if (body.kind !== 'block' || first < 0) return { rest: body };
  const { events, rest } = splitWait(body.body[first]);
  return rest === body.body[first] ? { rest: body } : { events, rest: { ...body, body: body.body.with(first, rest) } };
}

function hasDelay(statement: Syntax.Statement): boolean {
  return statement.kind === 'delay' || (statement.kind === 'block' && statement.body.some(hasDelay));
}

/** Synthesis builds logic for all that a process reads, but a simulator runs it only for what it lists. */
function warnOfMissingEvents(
  scope: Scope,
  listed: readonly Expression[],
  { reads, writes }: Footprint,
  at: number,
): void {
  const known = new Set(listed.flatMap(variablesIn));
  const missing = [...reads].filter((each) => !known.has(each) && !writes.has(each) && !each.automatic);
  if (missing.length === 0) return;
  const names = missing
    .slice(0, 3)
    .map(({ name }) => `\`${name}\``)
    .join(', ');
  const message = `the sensitivity list lacks ${names}${missing.length > 3 ? ' and more' : ''}, so a simulation of the source may differ from the hardware`;
  scope.design.report.warn(at, 'synthesis-mismatch', message, 'write `always @*`');
}

function bindClocked(
  scope: Scope,
  body: ModuleBody,
  events: readonly Syntax.Event[],
  rest: Syntax.Statement,
): { edges: Edge[]; body: Statement } {
  const odd = events.find(({ edge }) => edge !== 'posedge' && edge !== 'negedge');
  if (odd)
    unsupported(
      odd.at,
      odd.edge ? 'a register on both edges of its clock' : 'a process that waits for both edges and levels',
    );
  const guarded = events.filter(({ guard }) => guard);
  if (guarded.length > 0 && events.length > 1)
    unsupported(guarded[0].at, '`iff` in a process with an asynchronous reset');
  const condition = guarded[0]?.guard;
  const syntax: Syntax.Statement = condition
    ? { kind: 'if', at: condition.at, complete: false, branches: [{ condition, body: rest }] }
    : rest;
  return body.accesses.of(events.length > 1 ? 'clocked with reset' : 'clocked', ({ reads }) => {
    const statement = new StatementBinder().statement(scope, syntax);
    const order = [...reads];
    const edges = events.map(({ at, edge, signal: syntax }) => {
      const signal = checkIntegral(scope.selfDetermined(syntax));
      return { at, rising: edge === 'posedge', signal, isRead: order.includes(variablesIn(signal)[0]) };
    });
    const rank = ({ signal }: Edge): number =>
      (order.indexOf(variablesIn(signal)[0]) + order.length + 1) % (order.length + 1);
    return { edges: edges.sort((left, right) => rank(left) - rank(right)), body: statement };
  });
}

/** It is nothing for a process that only prints or asserts. */
export function bindProcess(scope: Scope, body: ModuleBody, item: Syntax.ItemOf<'process'>): Process | undefined {
  const { keyword, at, comments } = item;
  if (keyword === 'final' || !hasEffect(item.body)) {
    warnOfDropped(item.body, scope.design.report);
    return undefined;
  }
  const bind = (syntax: Syntax.Statement): Statement => new StatementBinder().statement(scope, syntax);
  if (keyword === 'initial')
    return { kind: 'initial', at, comments, body: body.accesses.of('initial', () => bind(item.body)) };
  const { events, rest } = splitWait(item.body);
  if (events?.some(({ edge }) => edge))
    return { kind: 'clocked', at, comments, ...bindClocked(scope, body, events, rest) };
  if (rest === item.body && hasDelay(rest))
    unsupported(at, 'a process that waits only for time to pass', 'take the clock from a port');
  let footprint: Footprint | undefined;
  const statement = body.accesses.of('combinational', (current) => {
    footprint = current;
    return bind(rest);
  });
  const listed = events && body.accesses.of('initial', () => events.map(({ signal }) => scope.selfDetermined(signal)));
  if (listed && footprint) warnOfMissingEvents(scope, listed, footprint, at);
  return { kind: 'combinational', at, comments, body: statement };
}
