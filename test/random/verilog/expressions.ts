/** Random expressions. Their operands mix widths and signs freely: the rules for those are what is being tested. */
import { literal, sizedLiteral, wildcardLiteral } from './literals.js';
import type { Scope, Subroutine, Variable } from './scope.js';
import { source } from './selects.js';
import { lengthOf, randomWidth, type Type } from './types.js';

export interface Expression {
  readonly text: string;
  /** Its width on its own. */
  readonly width: number;
  /** How tightly its outermost operator binds. Missing for a primary. */
  readonly level?: number;
}

const levels = [
  '?',
  '||',
  '&&',
  '|',
  '^ ~^ ^~',
  '&',
  '== != === !== ==? !=?',
  '< <= > >= inside',
  '<< >> <<< >>>',
  '+ -',
  '* / %',
  '**',
];
const levelOf = (operator: string): number => levels.findIndex((level) => level.split(' ').includes(operator));
const unaryLevel = levels.length;

/** With the brackets that it needs beside an operator of this level. */
function bound({ text, level }: Expression, least = Number.POSITIVE_INFINITY): string {
  return level !== undefined && level < least ? `(${text})` : text;
}

function infix(left: Expression, operator: string, right: Expression, width: number): Expression {
  const level = levelOf(operator);
  return { text: `${bound(left, level)} ${operator} ${bound(right, level + 1)}`, width, level };
}

const known = (scope: Scope): Scope => ({ ...scope, mayBeUnknown: false });
const sized = (scope: Scope): Scope => ({ ...scope, sized: true });

function leaf(scope: Scope, depth: number): Expression {
  const { random, counters, types } = scope;
  // Outside a process, an operator in Icarus can miss a change of an array's word.
  const variables = scope.variables.filter(
    ({ type }) => type.kind !== 'unpacked' || scope.inProcess || scope.dialect === 'full',
  );
  const enums = types.filter((type) => type.kind === 'enum');
  // In Icarus, an enum as an operand can change the width of the operation.
  const plain = (text: string): string => (scope.dialect === 'full' ? text : `{${text}}`);
  const read = (): Expression => {
    // The latest variables are those of the code nearby.
    const variable = random.pick(random.oneIn(3) ? variables.slice(-3) : variables);
    const { text, type } = source(scope, variable, depth - 1);
    return { text: type.kind === 'enum' ? plain(text) : text, width: type.width };
  };
  const member = (): Expression => {
    const { names, width } = random.pick(enums);
    return { text: plain(random.pick(names)), width };
  };
  return random.weighted(
    [variables.length > 0 && 14, read],
    [4, () => literal(scope)],
    [counters.length > 0 && !scope.sized && 3, () => ({ text: random.pick(counters).name, width: 32 })],
    [enums.length > 0 && 1, member],
  );
}

/** A value of at most four bits, to shift by, to index with or to choose a case by. It needs no brackets. */
export function narrow(outer: Scope, depth: number): Expression {
  const scope = sized(outer);
  const { random, dialect } = scope;
  const small = scope.variables.filter(
    ({ type }) => type.width <= 4 && type.kind !== 'unpacked' && type.kind !== 'enum',
  );
  const width = random.between(1, 4);
  const whole = (): Expression => {
    const { name, type } = random.pick(small);
    return { text: name, width: type.width };
  };
  const combined = (): Expression => {
    const [left, right] = random.several(2, 2, () => narrow(scope, depth - 1));
    const text = `{${left.text} ${random.pick(['+', '-', '^', '&'])} ${right.text}}`;
    return { text: random.oneIn(3) ? `$signed(${text})` : text, width: Math.max(left.width, right.width) };
  };
  return random.weighted(
    [small.length > 0 && 8, whole],
    [1, () => ({ text: sizedLiteral(scope, width), width })],
    [depth > 0 && 2, combined],
    [depth > 0 && 1, () => ({ text: `{${comparison(scope, depth - 1).text}}`, width: 1 })],
    [
      depth > 0 && dialect !== 'verilog' && 2,
      () => ({ text: `${width}'(${expression(scope, depth - 1).text})`, width }),
    ],
  );
}

function unary(scope: Scope, depth: number): Expression {
  const operator = scope.random.pick(['-', '-', '~', '~', '+', '!', '&', '|', '^', '~&', '~|', '~^']);
  const inner = expression(scope, depth);
  return { text: `${operator}${bound(inner)}`, width: /^[-~+]$/.test(operator) ? inner.width : 1, level: unaryLevel };
}

function divisor(scope: Scope, depth: number): Expression {
  const { random, isWide, mayBeUnknown } = scope;
  const value = expression(isWide ? sized(scope) : scope, depth);
  if (!isWide) return mayBeUnknown ? value : infix(value, '|', { text: "2'sd1", width: 2 }, Math.max(2, value.width));
  // Above 64 bits, Icarus can give 0 for a division by 1.
  const text = `{${value.text}, 2'b10}`;
  return { text: random.oneIn(2) ? `$signed(${text})` : text, width: value.width + 2 };
}

function arithmetic(scope: Scope, depth: number): Expression {
  const { random } = scope;
  const operator = random.pick(['+', '+', '+', '-', '-', '*', '&', '|', '^', '^', '~^', '^~', '/', '%']);
  const left = expression(scope, depth);
  const right = /[/%]/.test(operator) ? divisor(scope, depth) : expression(scope, depth);
  return infix(left, operator, right, Math.max(left.width, right.width));
}

function shift(scope: Scope, depth: number): Expression {
  const { random } = scope;
  const left = expression(scope, depth);
  const amount = random.weighted(
    [4, () => narrow(scope, depth)],
    [2, () => ({ text: `${random.below(left.width + 2)}`, width: 32 })],
    // Verilator refuses a constant amount of more than 32 bits.
    [scope.dialect !== 'full' && 1, () => expression(scope, depth)],
  );
  return infix(left, random.pick(['<<', '>>', '<<<', '>>>', '>>>']), amount, left.width);
}

function power(scope: Scope, depth: number): Expression {
  // Verilator keeps the sign of a base in an unsigned expression.
  const base = scope.dialect === 'full' ? concatenation(scope, depth) : expression(scope, depth);
  const exponent = narrow(scope, 0);
  // Verilator gives 0 for a constant 0 to the power of 0.
  if (scope.dialect === 'full')
    return infix(base, '**', { ...exponent, text: `{${exponent.text} | 1'b1}` }, base.width);
  // Zero to a negative power is `x`. Above 64 bits, Icarus gives 0 for -1 to a negative power.
  return infix(
    base,
    '**',
    scope.mayBeUnknown && !scope.isWide ? exponent : { ...exponent, text: `{${exponent.text}}` },
    base.width,
  );
}

function comparison(scope: Scope, depth: number): Expression {
  const operator = scope.random.pick(['<', '<=', '>', '>=', '<', '>', '==', '!=', '===', '!==', '&&', '||']);
  const inner = operator.length === 3 ? known(scope) : scope;
  const side = (): Expression => (scope.random.oneIn(4) ? narrow(inner, depth) : expression(inner, depth));
  return infix(side(), operator, side(), 1);
}

function conditional(scope: Scope, depth: number): Expression {
  const test = condition(scope, depth);
  const [first, second] = scope.random.several(2, 2, () => expression(scope, depth));
  const text = `${bound(test, 1)} ? ${first.text} : ${second.text}`;
  return { text, width: Math.max(first.width, second.width), level: 0 };
}

function concatenation(scope: Scope, depth: number): Expression {
  const { random } = scope;
  const parts = random.several(1, 3, () => expression(sized(scope), depth));
  const count = random.oneIn(3) ? random.between(1, 3) : 0;
  const text = `{${parts.map((part) => part.text).join(', ')}}`;
  const width = parts.reduce((sum, part) => sum + part.width, 0);
  return count > 0 ? { text: `{${count}${text}}`, width: width * count } : { text, width };
}

function cast(scope: Scope, depth: number): Expression {
  const { random, dialect } = scope;
  const { text, width } = expression(sized(scope), depth);
  const size = randomWidth(scope);
  const types = scope.types.filter(({ kind }) => kind !== 'enum');
  const named = (type: Type): Expression => ({ text: `${type.text}'(${text})`, width: type.width });
  return random.weighted(
    [4, () => ({ text: `${random.pick(['$signed', '$signed', '$unsigned'])}(${text})`, width })],
    [dialect !== 'verilog' && 3, () => ({ text: `${size}'(${text})`, width: size })],
    [dialect === 'full' && 2, () => ({ text: `${random.pick(['signed', 'unsigned'])}'(${text})`, width })],
    [dialect === 'full' && 1, () => ({ text: `${random.pick(['int', 'byte', 'shortint'])}'(${text})`, width: 32 })],
    [dialect === 'full' && types.length > 0 && 1, () => named(random.pick(types))],
  );
}

/** Icarus has no `inside`, and Verilator has none in constants. */
export const takesInside = ({ dialect, isConstant }: Scope): boolean => dialect === 'full' && !isConstant;

/** The items of `inside`, or the labels of one item of `case inside`, for an unsigned subject. */
export function setItems(scope: Scope, width: number, wildcards: string): string {
  const { random } = scope;
  const value = (): number => random.below(2 ** width);
  const range = (low: number): string => `[${width}'d${low}:${width}'d${random.between(low, 2 ** width - 1)}]`;
  const item = (): string =>
    random.weighted(
      [2, () => `${width}'d${value()}`],
      [2, () => range(value())],
      [1, () => wildcardLiteral(scope, width, wildcards)],
    );
  return random.several(1, 3, item).join(', ');
}

function wildcardTest(scope: Scope, depth: number): Expression {
  const { random } = scope;
  const { text, width } = narrow(known(scope), depth);
  const subject = { text: `{${text}}`, width };
  if (takesInside(scope) && random.below(3) > 0)
    return infix(subject, 'inside', { text: `{${setItems(scope, width, '?xz')}}`, width }, 1);
  return infix(subject, random.pick(['==?', '!=?']), { text: wildcardLiteral(scope, width, '?xz'), width }, 1);
}

function systemCall(scope: Scope, depth: number): Expression {
  const { random, dialect } = scope;
  const { text } = expression(sized(known(scope)), depth);
  // In Icarus, `$bits` is unsigned.
  if (dialect !== 'full') return { text: `$signed($bits(${text}))`, width: 32 };
  const name = random.pick(['$bits', '$countones', '$onehot', '$onehot0']);
  return { text: `${name}(${text})`, width: name.startsWith('$one') ? 1 : 32 };
}

export function actuals(scope: Scope, { inputs, recursive }: Subroutine, depth: number): string[] {
  const values = inputs.map((type) => valueFor({ ...known(scope), sized: false }, type, depth));
  return recursive ? [`${scope.random.below(3)}`, ...values] : values;
}

/** A leaf that is signed if the scope asks for that. */
function leafOfSign(scope: Scope, depth: number): Expression {
  if (!scope.signed) return leaf(scope, depth);
  const { random } = scope;
  const signed = scope.variables.filter(({ type }) => type.kind === 'vector' && type.signed);
  const width = randomWidth(scope);
  const whole = ({ name, type }: Variable): Expression => ({ text: name, width: type.width });
  const converted = (made: Expression): Expression => ({ ...made, text: `$signed(${made.text})` });
  return random.weighted(
    [signed.length > 0 && 3, () => whole(random.pick(signed))],
    [2, () => converted(leaf(sized(scope), depth))],
    [1, () => ({ text: sizedLiteral(scope, width, true), width })],
  );
}

export function expression(outer: Scope, depth: number): Expression {
  const scope = outer.random.oneIn(6) ? { ...outer, signed: !outer.signed } : outer;
  const { random, dialect } = scope;
  const functions = scope.subroutines.filter(({ width }) => width !== undefined);
  const call = (): Expression => {
    const callee = random.pick(functions);
    return { text: `${callee.name}(${actuals(scope, callee, depth - 1).join(', ')})`, width: callee.width ?? 0 };
  };
  return random.part({ text: "1'sb1", width: 1 }, () => {
    if (depth <= 0) return leafOfSign(scope, depth);
    const made = random.weighted(
      [6, () => leafOfSign(scope, depth)],
      [4, () => unary(scope, depth - 1)],
      [12, () => arithmetic(scope, depth - 1)],
      [4, () => shift(scope, depth - 1)],
      [1, () => power(scope, depth - 1)],
      [3, () => comparison(scope, depth - 1)],
      [3, () => conditional(scope, depth - 1)],
      [3, () => concatenation(scope, depth - 1)],
      [4, () => cast(scope, depth - 1)],
      [dialect !== 'verilog' && 1, () => wildcardTest(scope, depth - 1)],
      [dialect !== 'verilog' && 1, () => systemCall(scope, depth - 1)],
      [functions.length > 0 && 5, call],
    );
    if (made.width > (scope.isWide ? 140 : 64)) return leaf(scope, 0);
    return random.oneIn(4) ? { text: bound(made), width: made.width } : made;
  });
}

/** An expression that needs no brackets. */
export function operand(scope: Scope, depth: number): Expression {
  const made = expression(scope, depth);
  return { text: bound(made), width: made.width };
}

/** An expression that is true about as often as it is false. */
export function condition(scope: Scope, depth: number): Expression {
  const { random } = scope;
  return random.part({ text: "1'b1", width: 1 }, () =>
    random.weighted<Expression>(
      [3, () => comparison(scope, depth)],
      [3, () => ({ text: `^${operand(scope, depth).text}`, width: 1, level: unaryLevel })],
      [2, () => narrow(scope, depth)],
      [1, () => expression(scope, depth)],
      [scope.dialect !== 'verilog' && 1, () => wildcardTest(scope, depth)],
    ),
  );
}

/** An assignment pattern for a struct or an array. */
export function pattern(scope: Scope, type: Type, depth: number): string {
  const { random } = scope;
  const value = (of: Type): string => valueFor(scope, of, depth - 1, true);
  if ('members' in type) {
    const named = type.members.map((member) => `${member.name}: ${value(member.type)}`);
    const isFlat = type.members.every((member) => member.type.kind === 'vector' || member.type.kind === 'scalar');
    const items = random.weighted(
      [2, () => type.members.map((member) => value(member.type))],
      [2, () => named.toReversed()],
      [isFlat && 1, () => [random.pick(named), `default: ${random.pick(["'0", "'1"])}`]],
    );
    return `'{${items.join(', ')}}`;
  }
  if (!('element' in type)) throw new Error(`a ${type.kind} has no pattern`);
  const { range, element } = type;
  const length = lengthOf(range);
  return random.weighted(
    [2, () => `'{${random.several(length, length, () => value(element)).join(', ')}}`],
    [1, () => `'{${length}{${value(element)}}}`],
    [element.kind === 'vector' && 1, () => `'{${range.right}: ${value(element)}, default: ${value(element)}}`],
  );
}

/** What may be assigned to a variable of this type. */
export function valueFor(scope: Scope, type: Type, depth: number, inPattern = false): string {
  const { random, dialect } = scope;
  if (type.kind === 'unpacked') return pattern(scope, type, Math.min(depth, 1));
  if (type.kind === 'enum') {
    return dialect === 'full' && random.oneIn(2)
      ? `${type.text}'(${expression(scope, depth).text})`
      : random.pick(type.names);
  }
  if (dialect === 'full' && (type.kind === 'struct' || type.kind === 'packed') && random.oneIn(2))
    return pattern(scope, type, depth);
  const { text } = expression(inPattern ? sized(scope) : scope, depth);
  return inPattern ? `${type.width}'(${text})` : text;
}

/** A streaming concatenation of exactly this width. */
export function stream(scope: Scope, width: number): string {
  const { random } = scope;
  const first = random.between(1, width);
  const parts = [first, width - first].filter(Boolean).map((size) => `${size}'(${expression(sized(scope), 1).text})`);
  // Verilator shifts a stream of 32 or 64 bits in slices of 2, 4 or 8.
  const sizes = width % 32 === 0 ? [3, 5] : [2, 3, 4, 8];
  return `{${random.pick(['<<', '>>', ...sizes.map((size) => `<< ${size}`)])}{${parts.join(', ')}}}`;
}
