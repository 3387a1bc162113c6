/**
 * Prints expressions as Verilog.
 *
 * Operands have exact widths and every extension is a concatenation, so Verilog's rules for context widths never widen
 * anything. One rule still needs care: a single unsigned operand makes the whole expression around it unsigned.
 */
import { type Bits, bitRange, formatBits, mask, numberOf } from '../../ir/core/bits.js';
import type { Type } from '../../ir/core/types.js';
import { bytesOf } from '../../ir/support/string-bytes.js';
import { asOperation, slice, uncast } from '../hdl/build.js';
import { upperBound } from '../hdl/ranges.js';
import type { Constant, Expression, Operation } from '../hdl/syntax.js';

/**
 * What the position of an expression requires of its signedness.
 *
 * - `alone`: either is fine, and no other operand can change it.
 * - `mixed`: either is fine, but another operand that is unsigned can change it.
 * - `exact`: it must be signed if and only if its type is signed.
 */
type Sign = 'alone' | 'mixed' | 'exact';

interface Spelled {
  readonly text: string;
  /** Higher binds tighter. */
  readonly rank: number;
}

const ranks = {
  mux: 0,
  '||': 1,
  '&&': 2,
  '|': 3,
  '^': 3,
  '&': 3,
  compare: 4,
  shift: 5,
  sum: 6,
  product: 7,
  unary: 8,
  atom: 9,
};

const atom = (text: string): Spelled => ({ text, rank: ranks.atom });

export function literal({ width, signed }: Type, bits: Bits, unknownDigit = 'x'): string {
  const base = `${width}'${signed ? 's' : ''}`;
  if (bits.unknown === mask(width) && unknownDigit === 'x') return `${base}bx`;
  if (bits.unknown || width === 1) return `${base}b${formatBits(bits, width).replaceAll('x', unknownDigit)}`;
  const value = numberOf(bits.value, { width, signed });
  if (value < 0n && value > -1024n) return `-${base}d${-value}`;
  const decimal = bits.value < 1024n && (bits.value < 15n || bits.value !== mask(width));
  return decimal && value >= 0n ? `${base}d${value}` : `${base}h${bits.value.toString(16)}`;
}

/** A string literal that holds exactly the UTF-8 bytes of the text, and nothing that a preprocessor acts on. */
export function stringLiteral(text: string): string {
  const escaped = text.replace(/[^ -~]|["\\`*]/gu, (character) => {
    if (character === '\n') return '\\n';
    return Array.from(bytesOf(character), (byte) => `\\${byte.toString(8).padStart(3, '0')}`).join('');
  });
  return `"${escaped}"`;
}

function constant({ type, bits, symbol }: Constant, sign: Sign): Spelled {
  if (symbol) return atom(symbol.name);
  const negative = numberOf(bits.value, type) < 0n;
  const text = literal(sign === 'exact' || negative ? type : { ...type, signed: false }, bits);
  return { text, rank: text.startsWith('-') ? ranks.unary : ranks.atom };
}

function operand(expression: Expression, sign: Sign, lowestRank: number): string {
  const { text, rank } = spell(expression, sign);
  return rank < lowestRank ? `(${text})` : text;
}

/** A constant index or amount needs no width. */
export function index(expression: Expression, lowestRank = 0): string {
  const plain = expression.kind === 'constant' && !expression.bits.unknown;
  return plain ? String(expression.bits.value) : operand(expression, 'exact', lowestRank);
}

/** Whether an unsigned expression could have another value if it were worked out with more bits. */
function mayWrap(outer: Expression): boolean {
  const expression = uncast(outer);
  if (expression.kind !== 'operation') return false;
  const { op, type, operands } = expression;
  switch (op) {
    case 'sub':
    case 'neg':
    case 'not':
      return true;
    case 'add':
    case 'mul':
    case 'shl':
      return upperBound(expression) === mask(type.width) || operands.some(mayWrap);
    case 'and':
    case 'or':
    case 'xor':
    case 'shr':
    case 'div':
    case 'rem':
    case 'mux':
      return operands.some(mayWrap);
    case 'eq':
    case 'ne':
    case 'lt':
    case 'le':
    case 'reduceAnd':
    case 'reduceOr':
    case 'reduceXor':
    case 'concat':
    case 'replicate':
    case 'slice':
    case 'part':
    case 'extend':
    case 'cast':
      return false;
  }
}

/** Icarus 11 widens the arithmetic in an address, unless braces fix its width. */
function address(expression: Expression): string {
  return asOperation(expression, 'cast') || !mayWrap(expression) ? index(expression) : `{${index(expression)}}`;
}

export function dynamicRange(offset: Expression, width: number): string {
  return width === 1 ? `[${index(offset)}]` : `[${index(offset, ranks.shift)} +: ${width}]`;
}

function infix({ operands: [left, right] }: Operation, symbol: string, rank: number, sign: Sign): Spelled {
  return { text: `${operand(left, sign, rank)} ${symbol} ${operand(right, sign, rank + 1)}`, rank };
}

/** Only a chain of one operator goes without parentheses, since few readers know how the others rank. */
function logic(expression: Operation, symbol: '||' | '&&' | '|' | '^' | '&', sign: Sign): Spelled {
  const lowestRank = symbol.length === 2 ? ranks.compare : ranks.unary;
  const parts = expression.operands.map((each) => {
    const inner = sign === 'exact' ? each : uncast(each);
    return operand(
      each,
      sign,
      asOperation(inner, expression.op) && inner.type.signed === each.type.signed ? 0 : lowestRank,
    );
  });
  return { text: parts.join(` ${symbol} `), rank: ranks[symbol] };
}

function prefix(symbol: string, expression: Expression, sign: Sign): Spelled {
  return { text: symbol + operand(expression, sign, ranks.atom), rank: ranks.unary };
}

/** A reduction gets parentheses beside any binary operator, because `a & &b` looks like a typing error. */
function reduction(symbol: string, expression: Expression): Spelled {
  return { text: prefix(symbol, expression, 'alone').text, rank: ranks.compare };
}

function comparison({ op, operands: [left, right] }: Operation): Spelled {
  const sign = op === 'eq' || op === 'ne' ? 'mixed' : 'exact';
  const flipped = left.kind === 'constant';
  const symbol = op === 'eq' ? '==' : op === 'ne' ? '!=' : `${flipped ? '>' : '<'}${op === 'le' ? '=' : ''}`;
  const sides = (flipped ? [right, left] : [left, right]).map((side) => operand(side, sign, ranks.sum));
  return { text: sides.join(` ${symbol} `), rank: ranks.compare };
}

/** The operands of a concatenation, with extensions and inner concatenations spread out. */
function parts(outer: Expression): string[] {
  const expression = uncast(outer);
  if (expression.kind === 'operation' && expression.op === 'concat') return expression.operands.flatMap(parts);
  if (expression.kind !== 'operation' || expression.op !== 'extend') return [operand(expression, 'alone', 0)];
  const [narrow] = expression.operands;
  const added = expression.type.width - narrow.type.width;
  if (!narrow.type.signed) return [`${added}'${added === 1 ? 'b' : 'd'}0`, ...parts(narrow)];
  const signBit = operand(slice(narrow, narrow.type.width - 1, 1), 'alone', 0);
  if (narrow.type.width === 1) return [`{${added + 1}{${signBit}}}`];
  return [added === 1 ? signBit : `{${added}{${signBit}}}`, ...parts(narrow)];
}

function operation(expression: Operation, sign: Sign): Spelled {
  const { op, type, operands } = expression;
  const [first, second, third] = operands;
  const shared = sign === 'exact' ? 'exact' : 'mixed';
  const boolean = type.width === 1 && !type.signed;
  if (type.signed && sign === 'mixed' && (op === 'div' || op === 'rem' || op === 'shr')) {
    return atom(`$signed(${operation(expression, 'alone').text})`);
  }
  switch (op) {
    case 'add':
    case 'sub':
      return infix(expression, op === 'add' ? '+' : '-', ranks.sum, shared);
    case 'mul':
      return infix(expression, '*', ranks.product, shared);
    case 'div':
    case 'rem':
      return infix(expression, op === 'div' ? '/' : '%', ranks.product, 'exact');
    case 'neg':
      return prefix('-', first, shared);
    case 'not':
      return prefix(boolean ? '!' : '~', first, shared);
    case 'and':
      return logic(expression, boolean ? '&&' : '&', boolean ? 'mixed' : shared);
    case 'or':
      return logic(expression, boolean ? '||' : '|', boolean ? 'mixed' : shared);
    case 'xor':
      return logic(expression, '^', shared);
    case 'shl':
    case 'shr': {
      const arithmetic = op === 'shr' && type.signed;
      const symbol = op === 'shl' ? '<<' : arithmetic ? '>>>' : '>>';
      const vector = operand(first, arithmetic ? 'exact' : shared, ranks.unary);
      return { text: `${vector} ${symbol} ${index(second, ranks.unary)}`, rank: ranks.shift };
    }
    case 'eq':
    case 'ne':
    case 'lt':
    case 'le':
      return comparison(expression);
    case 'reduceAnd':
      return reduction('&', first);
    case 'reduceOr':
      return reduction('|', first);
    case 'reduceXor':
      return reduction('^', first);
    case 'mux': {
      const text = `${operand(first, 'alone', 1)} ? ${operand(second, shared, 1)} : ${operand(third, shared, 0)}`;
      return { text, rank: ranks.mux };
    }
    case 'concat':
    case 'extend': {
      const all = parts(expression);
      const text = all.length === 1 ? all[0] : `{${all.join(', ')}}`;
      return atom(type.signed && sign === 'exact' ? `$signed(${text})` : text);
    }
    case 'replicate':
      return atom(`{${type.width / first.type.width}{${parts(first).join(', ')}}}`);
    case 'slice':
      return atom(spell(uncast(first), 'alone').text + bitRange(expression.offset, type.width));
    case 'part':
      return atom(spell(uncast(first), 'alone').text + dynamicRange(second, type.width));
    case 'cast':
      if (sign !== 'exact') return spell(first, sign);
      return atom(`$${type.signed ? 'signed' : 'unsigned'}(${spell(first, 'alone').text})`);
  }
}

function spell(expression: Expression, sign: Sign): Spelled {
  switch (expression.kind) {
    case 'net':
      return atom(expression.net.name);
    case 'constant':
      return constant(expression, sign);
    case 'word':
      return atom(`${expression.memory.name}[${address(expression.operands[0])}]`);
    case 'operation':
      return operation(expression, sign);
  }
}

/** An expression that stands alone, as the value of an assignment or a condition does. */
export function verilogExpression(expression: Expression): string {
  return spell(expression, 'alone').text;
}

/** An expression that shares its context with others, as the subject of a `case` or an arm of `?:` does. */
export function verilogOperand(expression: Expression): string {
  return operand(expression, 'mixed', 1);
}
