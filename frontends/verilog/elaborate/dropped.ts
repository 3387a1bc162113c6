/** Prints, assertions and other code that only a simulator acts on. It is left out of the design with a warning. */
import type * as Syntax from '../syntax/tree.js';
import type { Report } from '../text/faults.js';

const prints = /^\$(f?(display|write|strobe|monitor)[bho]?|info|warning|error|fatal)$/;
const controls =
  /^\$(finish|stop|exit|dump\w+|monitor(on|off)|timeformat|printtimescale|fflush|fclose|writemem[hb]|assert\w+|s(write[bho]?|format))$/;

/** How a warning speaks of a system task that is dropped. Nothing for any other. */
export function droppedKind(name: string): string | undefined {
  if (prints.test(name)) return 'a print statement';
  return controls.test(name) ? `\`${name}\`` : undefined;
}

export function assertionKind({ keyword }: Syntax.Assertion): string {
  return keyword === 'cover'
    ? 'a cover statement'
    : keyword === 'assert' || keyword === 'expect'
      ? 'an assertion'
      : 'an assumption';
}

function innerStatements(statement: Syntax.Statement): readonly Syntax.Statement[] {
  if (statement.kind === 'block') return statement.body;
  if (statement.kind === 'if')
    return [...statement.branches.map(({ body }) => body), ...(statement.otherwise ? [statement.otherwise] : [])];
  if (statement.kind === 'case') return statement.items.map(({ body }) => body);
  return 'body' in statement ? [statement.body] : [];
}

/** Whether a condition may write something, as `count++` or a function can. */
function mayWrite(expression: Syntax.Expression): boolean {
  if (expression.kind === 'unary') return mayWrite(expression.operand);
  return (
    expression.kind === 'assignment' ||
    expression.kind === 'call' ||
    (expression.kind === 'binary' && expression.operands.some(mayWrite))
  );
}

const effects = new WeakMap<Syntax.Statement, boolean>();

/** Whether a statement does more than print, assert, wait and choose. */
export function hasEffect(statement: Syntax.Statement): boolean {
  const { kind } = statement;
  if (kind === 'assertion') return false;
  if (kind === 'expression') return statement.expression.kind !== 'system' || !droppedKind(statement.expression.name);
  if (
    kind !== 'block' &&
    kind !== 'if' &&
    kind !== 'case' &&
    kind !== 'wait' &&
    kind !== 'delay' &&
    kind !== 'repeat' &&
    kind !== 'foreach'
  ) {
    // A loop that only counts a variable of its own leaves nothing behind.
    const isLocal =
      kind === 'loop' && statement.start.length > 0 && statement.start.every((each) => each.kind === 'declaration');
    return !isLocal || statement.steps.length > 1 || hasEffect(statement.body);
  }
  const isEmptyIf =
    kind === 'if' &&
    statement.branches.some(
      ({ condition, body }) => body.kind === 'block' && body.body.length === 0 && mayWrite(condition),
    );
  const found = effects.get(statement) ?? (isEmptyIf || innerStatements(statement).some(hasEffect));
  effects.set(statement, found);
  return found;
}

export function warnOfDropped(statement: Syntax.Statement, report: Report): void {
  const call =
    statement.kind === 'expression' && statement.expression.kind === 'system' ? statement.expression : undefined;
  const what = statement.kind === 'assertion' ? assertionKind(statement) : call && droppedKind(call.name);
  if (what) report.warn(statement.at, 'dropped-logic', `${what} is left out of the design`);
  for (const inner of innerStatements(statement)) warnOfDropped(inner, report);
}
