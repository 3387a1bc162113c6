/** Decides which expressions get a net of their own: shared ones, long ones, and those that a language cannot nest. */
import { isKept } from '../../ir/core/declaration.js';
import type { OperatorName } from '../../ir/core/operators.js';
import { postOrder } from '../../ir/support/walk.js';
import { netValue, operandsIn, plainNet } from './build.js';
import type { Dialect, Position } from './dialect.js';
import type { Continuous, Expression, Net } from './syntax.js';

/** Whatever has a name that other names can be derived from. */
export interface Named {
  readonly name: string;
}

/** An expression that stands outside any other. */
export interface Root {
  readonly expression: Expression;
  readonly user: Named;
  readonly position: Position | 'trigger';
  /** The suffix for the expression's name, if it needs one. The default suffix comes from its operator. */
  readonly role?: string;
  /**
   * The expression is in a process that is sensitive to all that it reads. Reading a memory word there would make the
   * process sensitive to the whole array.
   */
  readonly wakes?: boolean;
}

/** A net without an author's name, to be named after what it does for its first user. */
export interface Derived {
  readonly user: Named;
  readonly role: string;
}

/** The most names and literals in one expression, beyond which its largest operand is taken out. */
const longest = 24;
/** Each level of nesting adds this much to the size. This also limits the depth of a chain of unary operators. */
const levelCost = 0.25;

const roles: Readonly<Record<OperatorName, string>> = {
  add: 'sum',
  sub: 'diff',
  mul: 'product',
  div: 'quotient',
  rem: 'remainder',
  neg: 'neg',
  and: 'and',
  or: 'or',
  xor: 'xor',
  not: 'not',
  shl: 'shifted',
  shr: 'shifted',
  eq: 'equal',
  ne: 'differs',
  lt: 'less',
  le: 'at_most',
  reduceAnd: 'all',
  reduceOr: 'any',
  reduceXor: 'parity',
  mux: 'choice',
  concat: 'bits',
  replicate: 'bits',
  slice: 'bits',
  part: 'part',
  extend: 'wide',
  cast: 'value',
};

function roleOf(expression: Expression): string {
  if (expression.kind === 'operation') return roles[expression.op];
  return expression.kind === 'word' ? 'word' : expression.kind === 'constant' ? 'table' : 'value';
}

/** Whether an expression reads as easily as a name for it would, and makes no hardware worth sharing. */
function isTrivial(expression: Expression, depth = 0): boolean {
  if (expression.kind !== 'operation') return expression.kind !== 'word';
  const { op, operands } = expression;
  if (depth > 3) return false;
  switch (op) {
    case 'eq':
    case 'ne':
    case 'lt':
    case 'le':
      return operands.some(({ kind }) => kind === 'constant') && operands.every((each) => isTrivial(each, depth + 1));
    case 'and':
    case 'or':
      return depth === 0 && expression.type.width === 1 && operands.every((each) => isTrivial(each, depth + 1));
    case 'replicate':
    case 'slice':
    case 'cast':
    case 'extend':
    case 'not':
    case 'reduceOr':
    case 'reduceAnd':
      return isTrivial(operands[0], depth + 1);
    case 'add':
    case 'sub':
    case 'mul':
    case 'div':
    case 'rem':
    case 'neg':
    case 'xor':
    case 'shl':
    case 'shr':
    case 'reduceXor':
    case 'mux':
    case 'concat':
    case 'part':
      return false;
  }
}

interface Usage {
  count: number;
  size: number;
  readonly user: Named;
  readonly wakes: boolean;
  readonly role: string | undefined;
}

export class Sharing {
  /** Nets that need a name, in the order of their first use. */
  readonly derived = new Map<Net, Derived>();
  readonly #usages = new Map<Expression, Usage>();
  readonly #assignments: Continuous[];
  /** The assignment that gives an expression the name of a declared net. */
  readonly #holders = new Map<Expression, Continuous>();

  /** Rewrites the expressions in place, and adds to `assignments` one for each that it takes out. */
  constructor(roots: readonly Root[], assignments: Continuous[], dialect: Dialect) {
    this.#assignments = assignments;
    for (const assignment of assignments) {
      const { target, value } = assignment;
      // A net that is marked to stay gets no readers beyond those that the author gave it.
      if (isKept(target.attributes)) continue;
      if (operandsIn(value).length > 0 && !this.#holders.get(value)?.target.name) this.#holders.set(value, assignment);
      if (target.name && this.#holders.get(value)?.target.direction && !target.direction)
        this.#holders.set(value, assignment);
    }
    const order = this.#count([
      ...assignments.map(({ target, value }): Root => ({ expression: value, user: target, position: 'value' })),
      ...roots,
    ]);
    for (const expression of order) this.#decide(expression, dialect);
    for (const { expression, position, user } of roots) {
      const whole = expression.kind === 'operation' && expression.op === 'slice' ? expression.operands[0] : expression;
      const needed = position === 'trigger' ? whole.kind !== 'net' : dialect.needsName(expression, position);
      if (needed) this.#takeOut(expression, user);
    }
  }

  /** Counts uses, and lists the operations with each after its operands. */
  #count(roots: readonly Root[]): Expression[] {
    const order: Expression[] = [];
    const seen = new Set<Expression>();
    let current: Root;
    const use = (expression: Expression): void => {
      if (expression.kind === 'constant') return;
      if (expression.kind === 'net') {
        const { net } = expression;
        if (net.name || this.derived.has(net) || net === current.user) return;
        this.derived.set(net, { user: current.user, role: 'value' });
        return;
      }
      const usage = this.#usages.get(expression);
      if (usage) usage.count++;
      else
        this.#usages.set(expression, {
          count: 1,
          size: 1,
          user: current.user,
          wakes: current.wakes ?? false,
          role: expression === current.expression ? current.role : undefined,
        });
    };
    const operands = (expression: Expression): readonly Expression[] => {
      operandsIn(expression).forEach(use);
      return operandsIn(expression).filter(({ kind }) => kind === 'operation' || kind === 'word');
    };
    const list = (expression: Expression): unknown => order.push(expression);
    for (current of roots) {
      use(current.expression);
      if (operandsIn(current.expression).length > 0) postOrder([current.expression], operands, list, seen);
    }
    return order;
  }

  #sizeOf(expression: Expression): number {
    return operandsIn(expression).length > 0 ? (this.#usages.get(expression)?.size ?? 1) : 1;
  }

  #decide(expression: Expression, dialect: Dialect): void {
    const usage = this.#usages.get(expression);
    if (!usage) return;
    const operands = operandsIn(expression);
    const unspellable = expression.kind === 'operation' && dialect.operandToName(expression);
    if (unspellable) this.#takeOut(unspellable, usage.user);
    usage.size = operands.reduce((sum, operand) => sum + this.#sizeOf(operand), levelCost);
    if (usage.size > longest) {
      // A word stays beside the guard of its address.
      const candidates = operands.filter((operand) => operand.kind !== 'word' && this.#sizeOf(operand) > longest / 4);
      for (const operand of candidates.sort((left, right) => this.#sizeOf(right) - this.#sizeOf(left))) {
        if (usage.size <= longest) break;
        usage.size -= this.#sizeOf(operand) - 1;
        this.#takeOut(operand, usage.user);
      }
    }
    const holder = this.#holders.get(expression);
    const shared = usage.count > 1 && (!isTrivial(expression) || (holder !== undefined && !holder.target.direction));
    if (shared || (expression.kind === 'word' && usage.wakes)) this.#takeOut(expression, usage.user);
  }

  /** Turns an expression into the name of a net that holds it. All that share the expression see the change. */
  #takeOut(expression: Expression, user: Named): void {
    const value = { ...expression };
    let holder = this.#holders.get(expression);
    this.#holders.delete(expression);
    if (holder) holder.value = value;
    else {
      holder = { target: plainNet('', expression.type, 'assignment'), value, readEarlier: false };
      this.#assignments.push(holder);
      this.derived.set(holder.target, { user, role: this.#usages.get(expression)?.role ?? roleOf(expression) });
    }
    Object.assign(expression, netValue(holder.target));
  }
}
