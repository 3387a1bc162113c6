/** Constructors and queries for the expressions and steps of the syntax tree. */
import { type Bits, known, sliceBits } from '../../ir/core/bits.js';
import { noAttributes } from '../../ir/core/declaration.js';
import type { OperatorName } from '../../ir/core/operators.js';
import { bitType, type Type, typeOf, uint } from '../../ir/core/types.js';
import type { Arm, Constant, Expression, Net, NetValue, Operation, Step, Store } from './syntax.js';

export function plainNet(name: string, type: Type, driver: Net['driver']): Net {
  return { name, type, driver, comment: [], attributes: noAttributes };
}

export function netValue(net: Net): NetValue {
  return { kind: 'net', type: net.type, net };
}

export function constant(type: Type, bits: Bits): Constant {
  return { kind: 'constant', type, bits };
}

export function number(type: Type, value: number | bigint): Constant {
  return constant(type, known(BigInt(value)));
}

export function operation(op: OperatorName, type: Type, operands: readonly Expression[], offset = 0): Operation {
  return { kind: 'operation', type, op, operands, offset };
}

/** The expression, if it is this operation. */
export function asOperation(expression: Expression, op: OperatorName): Operation | undefined {
  return expression.kind === 'operation' && expression.op === op ? expression : undefined;
}

const none: readonly Expression[] = [];

export function operandsIn(expression: Expression): readonly Expression[] {
  return expression.kind === 'operation' || expression.kind === 'word' ? expression.operands : none;
}

export function uncast(expression: Expression): Expression {
  let inner = expression;
  while (inner.kind === 'operation' && inner.op === 'cast') inner = inner.operands[0];
  return inner;
}

/** The net of which an expression is the whole or a constant slice. */
export function netBehind(expression: Expression): Net | undefined {
  const whole = asOperation(expression, 'slice')?.operands[0] ?? expression;
  return whole.kind === 'net' ? whole.net : undefined;
}

export function cast(expression: Expression, signed: boolean): Expression {
  if (expression.type.signed === signed) return expression;
  const type = typeOf(signed, expression.type.width);
  if (expression.kind === 'constant') return constant(type, expression.bits);
  return asOperation(expression, 'cast')?.operands[0] ?? operation('cast', type, [expression]);
}

export function slice(expression: Expression, offset: number, width: number): Expression {
  const vector = uncast(expression);
  if (width === vector.type.width) return cast(vector, false);
  if (vector.kind === 'constant') return constant(uint(width), sliceBits(vector.bits, offset, width));
  const outer = asOperation(vector, 'slice');
  return operation('slice', uint(width), outer?.operands ?? [vector], offset + (outer?.offset ?? 0));
}

/** The parts side by side, with neighbouring slices of one net as one slice. */
export function concatenation(parts: readonly Expression[]): Expression {
  const joined: Expression[] = [];
  for (const part of parts) {
    const high = joined.length > 0 ? asOperation(joined[joined.length - 1], 'slice') : undefined;
    const low = asOperation(part, 'slice');
    const adjacent =
      high &&
      low &&
      netBehind(low) &&
      netBehind(high) === netBehind(low) &&
      high.offset === low.offset + low.type.width;
    if (adjacent) joined.splice(-1, 1, slice(low.operands[0], low.offset, high.type.width + low.type.width));
    else joined.push(part);
  }
  const width = joined.reduce((sum, { type }) => sum + type.width, 0);
  return joined.length === 1 ? joined[0] : operation('concat', uint(width), joined);
}

/** An unsigned expression at another width. */
export function resize(expression: Expression, width: number): Expression {
  if (width <= expression.type.width) return slice(expression, 0, width);
  if (expression.kind === 'constant') return constant(uint(width), expression.bits);
  return operation('extend', uint(width), [expression]);
}

export function compareWith(op: 'eq' | 'lt' | 'le', expression: Expression, value: number | bigint): Expression {
  return operation(op, bitType, [expression, number(expression.type, value)]);
}

export function inverse(condition: Expression): Expression {
  if (condition.kind === 'operation') {
    const { op, operands } = condition;
    if (op === 'not') return operands[0];
    if (op === 'eq' || op === 'ne') return operation(op === 'eq' ? 'ne' : 'eq', bitType, operands);
  }
  return operation('not', bitType, [condition]);
}

export function isTrue(condition: Expression): boolean {
  return condition.kind === 'constant' && condition.bits.value === 1n;
}

export function isFalse(condition: Expression): boolean {
  return condition.kind === 'constant' && condition.bits.value === 0n && condition.bits.unknown === 0n;
}

export function both(left: Expression, right: Expression | undefined): Expression {
  if (!right || isTrue(right)) return left;
  return isTrue(left) || isFalse(right) ? right : operation('and', bitType, [left, right]);
}

export function store(target: Store['target'], value: Expression, offset = 0, index?: Expression): Store {
  return { kind: 'store', target, offset, index, value };
}

/** An `if` in its shortest form: a lone `if` in the `else` continues the chain, and empty arms at the end are gone. */
export function conditional(arms: Arm[], otherwise: readonly Step[]): readonly Step[] {
  if (otherwise.length === 0) while (arms.at(-1)?.body.length === 0) arms.pop();
  if (arms.length === 0) return otherwise;
  const [first] = otherwise;
  if (otherwise.length === 1 && first.kind === 'if') {
    return [{ kind: 'if', arms: arms.concat(first.arms), otherwise: first.otherwise }];
  }
  return [{ kind: 'if', arms, otherwise }];
}

/** Steps that run while the condition, if there is one, holds. */
export function when(
  condition: Expression | undefined,
  body: readonly Step[],
  otherwise: readonly Step[] = [],
): readonly Step[] {
  if (condition && isFalse(condition)) return otherwise;
  return !condition || isTrue(condition) ? body : conditional([{ condition, body }], otherwise);
}

/** The lists of steps directly inside a step. */
export function bodiesIn(step: Step): (readonly Step[])[] {
  if (step.kind === 'store') return [];
  return [...(step.kind === 'if' ? step.arms : step.cases).map(({ body }) => body), step.otherwise];
}

/** Visits steps and all inside them, in order. */
export function forEachStep(steps: readonly Step[], visit: (step: Step) => void): void {
  for (const step of steps) {
    visit(step);
    if (step.kind !== 'store') for (const body of bodiesIn(step)) forEachStep(body, visit);
  }
}

/** The expressions that a step itself reads. */
export function readsOf(step: Step): Expression[] {
  if (step.kind === 'if') return step.arms.map(({ condition }) => condition);
  if (step.kind === 'case') return [step.subject];
  return [...operandsIn(step.target), ...(step.index ? [step.index] : []), step.value];
}

/** Whether any of the steps reads a net or a memory word. */
export function readsAnything(steps: readonly Step[]): boolean {
  const reached = new Set<Expression>();
  forEachStep(steps, (step) => {
    for (const expression of readsOf(step)) reached.add(expression);
  });
  for (const expression of reached) {
    if (expression.kind === 'net' || expression.kind === 'word') return true;
    for (const operand of operandsIn(expression)) reached.add(operand);
  }
  return false;
}

/**
 * Visits the nets and memory words that an expression reads. It recurses, so call it only after `Sharing` has bounded
 * the depth.
 */
export function forEachLeaf(expression: Expression, visit: (leaf: Store['target']) => void): void {
  if (expression.kind === 'net' || expression.kind === 'word') visit(expression);
  for (const operand of operandsIn(expression)) forEachLeaf(operand, visit);
}
