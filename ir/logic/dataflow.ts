/** Turns statements into expressions: for each target, one expression that gives its value after the statements. */

import { known, mask } from '../core/bits.js';
import type { SignalMap } from '../core/nodes.js';
import { type Assignment, type Branch, type If, isWhole, type Statement, type Switch } from '../core/statements.js';
import { uint } from '../core/types.js';
import type { RtlSignal } from '../signal.js';
import { appendTo } from '../support/collections.js';
import { either, matches } from './conditions.js';
import { isExhaustive } from './coverage.js';
import { binary, cast, constantNear, not, resize, select, settled, splice } from './expressions.js';

/** The branches and the `else` that do what an `if` or a `switch` does. */
export function asBranches(statement: If | Switch): Pick<If, 'branches' | 'otherwise'> {
  if (statement.kind === 'if') return statement;
  const { subject, cases, otherwise } = statement;
  const branches = cases.map(
    ({ patterns, body }): Branch => ({ condition: matches(settled(subject), patterns), body }),
  );
  const last = isExhaustive(statement) ? branches.pop() : undefined;
  return { branches, otherwise: last?.body ?? otherwise };
}

function afterAssignment(statement: Assignment, before: SignalMap): RtlSignal {
  const { target, value, offset, index } = statement;
  if (isWhole(statement)) return value;
  if (!index) return splice(before(target), offset, value);
  const old = cast(before(target), false);
  const written = binary('shl', constantNear(target, uint(target.width), known(mask(value.width))), settled(index));
  const moved = binary('shl', resize(value, target.width), settled(index));
  return cast(binary('or', binary('and', old, not(written)), moved), target.type.signed);
}

/** Up to this many branches in a row that leave a signal alone are tested one by one. */
const shortRun = 4;

function afterChoice(statement: If | Switch, before: SignalMap, mux: typeof select): Map<RtlSignal, RtlSignal> {
  const { branches, otherwise } = asBranches(statement);
  const writes = new Map<RtlSignal, [arm: number, value: RtlSignal][]>();
  for (const [arm, body] of [...branches.map((branch) => branch.body), otherwise].entries()) {
    for (const [target, value] of valuesAfter(body, before, mux)) appendTo(writes, target, [arm, value]);
  }
  // Shared by all targets, so that a long chain with a different target in each branch stays linear.
  const anyUpTo: RtlSignal[] = [];
  const anyTaken = (last: number): RtlSignal => {
    for (let arm = anyUpTo.length; arm <= last; arm++) {
      anyUpTo.push(arm === 0 ? branches[0].condition : either(anyUpTo[arm - 1], branches[arm].condition));
    }
    return anyUpTo[last];
  };
  const choose = (condition: RtlSignal, a: RtlSignal, b: RtlSignal): RtlSignal => (a === b ? a : mux(condition, a, b));
  const values = new Map<RtlSignal, RtlSignal>();
  for (const [target, arms] of writes) {
    let result: RtlSignal | undefined;
    for (let at = arms.length - 1; at >= 0; at--) {
      const [arm, value] = arms[at];
      result = arm === branches.length ? value : choose(branches[arm].condition, value, result ?? before(target));
      const first = at === 0 ? 0 : arms[at - 1][0] + 1;
      if (arm - first > shortRun) result = choose(anyTaken(arm - 1), before(target), result);
      else
        for (let idle = arm - 1; idle >= first; idle--)
          result = choose(branches[idle].condition, before(target), result);
    }
    if (result) values.set(target, result);
  }
  return values;
}

/** The value of each signal that the statements assign, given what `before` says that it had before them. `mux` builds each choice between two values. */
export function valuesAfter(
  statements: readonly Statement[],
  before: SignalMap,
  mux: typeof select = select,
): Map<RtlSignal, RtlSignal> {
  const values = new Map<RtlSignal, RtlSignal>();
  const current: SignalMap = (target) => values.get(target) ?? before(target);
  for (const statement of statements) {
    if (statement.kind === 'assign') values.set(statement.target, afterAssignment(statement, current));
    else {
      const changes =
        statement.kind === 'process' ? valuesAfter(statement.body, current, mux) : afterChoice(statement, current, mux);
      for (const [target, value] of changes) values.set(target, value);
    }
  }
  return values;
}
