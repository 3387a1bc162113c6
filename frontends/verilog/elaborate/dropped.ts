/** Prints, assertions and other code that only a simulator acts on. It is left out of the design with a warning. */
import type * as Syntax from '../syntax/tree.js';
import { Fault, type Report, unsupported } from '../text/faults.js';
import type { Position } from '../text/sources.js';
import type { Scope } from './scope.js';

const prints = /^\$(f?(display|write|strobe|monitor)[bho]?|info|warning|error|fatal)$/;
const controls =
  /^\$(finish|stop|exit|dump\w+|monitor(on|off)|timeformat|printtimescale|fflush|fclose|writemem[hb]|assert\w+|s(write[bho]?|format))$/;

/** How a warning speaks of a system task that is dropped. Nothing for any other. */
export function droppedKind(name: string): string | undefined {
  if (prints.test(name)) return 'a print statement';
  return controls.test(name) ? `\`${name}\`` : undefined;
}

/** The error for a name that hardware cannot read. So code that only writes to it can be dropped. */
export class SimulationOnly extends Fault {
  constructor(
    at: Position,
    construct: string,
    /** How a warning speaks of what is dropped. */
    readonly dropped: string,
  ) {
    super(at, 'unsupported', `rtlc does not support ${construct}`);
  }
}

/** A declaration that the parser skipped is an error only where hardware needs it. */
function failOnUse({ construct, name, at }: Syntax.ItemOf<'skipped'>): never {
  if (construct === 'covergroup' || construct === 'checker')
    throw new SimulationOnly(at, `the ${construct} \`${name}\` as hardware`, `a ${construct}`);
  const kind = { class: 'the class', let: 'the `let` declaration', DPI: 'the DPI import' }[construct];
  return unsupported(at, `${kind} \`${name}\` as hardware`);
}

export function declareSkipped(scope: Scope, item: Syntax.ItemOf<'skipped'>): void {
  if (item.construct === 'checker') scope.design.checkers.add(item.name);
  if (!scope.has(item.name)) scope.declare(item.name, item.at, () => failOnUse(item));
}

/** If only a simulator has a use for `name`, it warns that the code at `at` is dropped, and returns true. */
export function dropsUseOf(scope: Scope, name: string, at: Position): boolean {
  try {
    scope.find(name, at);
    return false;
  } catch (error) {
    if (!(error instanceof SimulationOnly)) throw error;
    scope.design.report.warn(at, 'dropped-logic', `${error.dropped} is left out of the design`);
    return true;
  }
}

/** As `dropsUseOf`, for the instances of a checker. */
export function dropsChecker(scope: Scope, { type, at }: Syntax.ItemOf<'instances' | 'gates'>): boolean {
  const { library, checkers } = scope.design;
  return !library.find(type) && scope.knows(type, at) && checkers.has(type) && dropsUseOf(scope, type, at);
}

/** The name of what a statement assigns to or calls a method of. */
export function subjectOf(statement: Syntax.Statement): string | undefined {
  const action = statement.kind === 'expression' ? statement.expression : statement;
  let subject: Syntax.Expression | undefined;
  if (action.kind === 'assignment' || action.kind === 'nonblocking') subject = action.target;
  else if (action.kind === 'call' && action.callee.kind === 'member') subject = action.callee;
  while (subject?.kind === 'member' || subject?.kind === 'index') subject = subject.base;
  return subject?.kind === 'name' && subject.packageName === undefined ? subject.name : undefined;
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
