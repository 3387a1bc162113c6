/** The left side of an assignment. */
import type { Expression } from '../model/tree.js';
import { variablesIn } from '../model/tree.js';
import { type Type, vector } from '../model/types.js';
import type * as Syntax from '../syntax/tree.js';
import { invalid, unsupported } from '../text/faults.js';
import { alone, assigned } from './conversions.js';
import { arithmetic, concatenationOf } from './operators.js';
import { blockSize, partTypes } from './patterns.js';
import type { Scope } from './scope.js';
import { bindPlace } from './selects.js';

export function isAssignable(expression: Expression): boolean {
  if (expression.kind === 'concatenation') return expression.count === 1 && expression.parts.every(isAssignable);
  if (expression.kind === 'member' || expression.kind === 'select') return isAssignable(expression.base);
  return expression.kind === 'variable';
}

/** What stands where a target could, without noting that it is read or written. It need not be assignable. */
export function bindPossibleTarget(scope: Scope, syntax: Syntax.Expression): Expression {
  if (syntax.kind === 'concatenation' && !syntax.count) {
    return concatenationOf(
      syntax.parts.map((part) => bindPossibleTarget(scope, part)),
      syntax.at,
    );
  }
  // As a port connection, `$signed(net)` still names the net.
  const isSignCast = syntax.kind === 'system' && /^\$(un)?signed$/.test(syntax.name);
  const inner = isSignCast ? syntax.arguments[0]?.value : undefined;
  return inner ? bindPossibleTarget(scope, inner) : bindPlace(scope, syntax);
}

export function noteWrite(scope: Scope, target: Expression, blocking: boolean): Expression {
  if (!isAssignable(target)) invalid(target.at, 'only a net or a variable can be assigned');
  const reached = variablesIn(target).find((variable) => scope.body?.isReached(variable));
  if (reached)
    unsupported(target.at, `an assignment to \`${reached.name}\`, inside an instance`, 'pass the value through a port');
  scope.body?.accesses.write(target, blocking);
  return target;
}

export function bindTarget(scope: Scope, syntax: Syntax.Expression, blocking: boolean): Expression {
  return noteWrite(scope, bindPossibleTarget(scope, syntax), blocking);
}

function bitsOf(value: Expression, offset: number, type: Type): Expression {
  return { kind: 'member', at: value.at, type, base: value, offset };
}

/** `{<<8{a, b}} = value`: the leftmost bits of the value, with the reordering undone. */
function unpackStream(
  scope: Scope,
  stream: Syntax.ExpressionOf<'stream'>,
  given: Expression,
  blocking: boolean,
): Assignment {
  const { at } = stream;
  const target = concatenationOf(
    stream.parts.map((part) => bindTarget(scope, part, blocking)),
    at,
  );
  const { width } = target.type;
  if (given.type.width < width) invalid(at, `a stream of ${width} bits cannot be filled from ${given.type.width}`);
  const value = bitsOf(given, given.type.width - width, target.type);
  if (!stream.reversed) return { target, value };
  const size = blockSize(scope, stream);
  const short = width % size;
  const blocks: Expression = {
    kind: 'reverse',
    at,
    type: vector(width - short),
    operand: bitsOf(value, short, vector(width - short)),
    size,
  };
  return { target, value: concatenationOf([bitsOf(value, 0, vector(short)), blocks], at) };
}

/** `'{a, b} = value`. */
function unpackPattern(
  scope: Scope,
  { items, at }: Syntax.ExpressionOf<'pattern'>,
  given: Expression,
  blocking: boolean,
): Assignment {
  const types = partTypes(given.type, at);
  if (types.length !== items.length)
    invalid(at, `the pattern has ${items.length} targets, but the value has ${types.length} parts`);
  const targets = items.map(({ value }) => bindTarget(scope, value, blocking));
  let offset = given.type.width;
  const values = types.map((type, index) => {
    offset -= type.width;
    return assigned(bitsOf(given, offset, type), targets[index].type);
  });
  return { target: concatenationOf(targets, at), value: concatenationOf(values, at) };
}

/** The target of an operator such as `+=` is elaborated twice, so an `i++` in it would count twice. */
function holdsAssignment(target: Syntax.Expression): boolean {
  const pending: unknown[] = [target];
  for (const node of pending) {
    if (typeof node !== 'object' || node === null) continue;
    if ('kind' in node && node.kind === 'assignment') return true;
    for (const child of Object.values(node)) pending.push(child);
  }
  return false;
}

export interface Assignment {
  readonly target: Expression;
  readonly value: Expression;
}

/** Whether an index of a target calls a function that assigns a variable of the module. */
function callsWriter(scope: Scope, target: Syntax.Expression): boolean {
  if (!scope.body || target.kind === 'name') return false;
  const footprint = scope.body.accesses.of('initial', (current) => bindPossibleTarget(scope, target) && current);
  return [...footprint.writes].some(({ automatic }) => !automatic);
}

export function bindAssignment(
  scope: Scope,
  syntax: { readonly target: Syntax.Expression; readonly value: Syntax.Expression; readonly operator?: string },
  blocking: boolean,
): Assignment {
  if (syntax.target.kind === 'stream')
    return unpackStream(scope, syntax.target, alone(scope.bind(syntax.value)), blocking);
  if (syntax.target.kind === 'pattern')
    return unpackPattern(scope, syntax.target, alone(scope.bind(syntax.value)), blocking);
  if (syntax.operator && (holdsAssignment(syntax.target) || callsWriter(scope, syntax.target)))
    unsupported(
      syntax.target.at,
      `an assignment inside the target of \`${syntax.operator}=\``,
      'make it a statement of its own',
    );
  const place = bindPossibleTarget(scope, syntax.target);
  const value = syntax.operator
    ? assigned(arithmetic([scope.bind(syntax.target), scope.bind(syntax.value)], [syntax.operator]), place.type)
    : scope.assignedTo(syntax.value, place.type);
  return { target: noteWrite(scope, place, blocking), value };
}
