/** Parses expressions, and the attributes and lists of arguments that hold them. */
import { known } from '../../../ir/core/bits.js';
import type { Position } from '../text/sources.js';
import type { Cursor } from './cursor.js';
import { basedLiteral, decimalLiteral, stringBytes } from './literals.js';
import type { Argument, Attributes, Expression, PatternItem, SetItem, Unsupported } from './tree.js';
import { isTypeKeyword, parseType } from './types.js';

/** From the loosest to the tightest. */
const levels = [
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
const precedences: ReadonlyMap<string, number> = new Map(
  levels.flatMap((operators, level) => operators.split(' ').map((operator) => [operator, level + 1] as const)),
);
const unaryOperators: ReadonlySet<string> = new Set('+ - ! ~ & | ^ ~& ~| ~^ ^~'.split(' '));
const assignmentOperator = /^([-+*/%&|^]|<<<?|>>>?)?=$/;

export function unsupportedAt(at: Position, construct: string): Unsupported {
  return { kind: 'unsupported', at, construct };
}

function numberAt(at: Position, value: bigint): Expression {
  return {
    kind: 'number',
    at,
    literal: { width: 32, sized: false, signed: true, bits: known(value), floating: 0n, radix: 10 },
  };
}

export function parseAttributes(cursor: Cursor): Attributes | undefined {
  let attributes: Attributes[number][] | undefined;
  while (
    cursor.text === '(' &&
    cursor.peek(1).text === '*' &&
    cursor.peek(1).gap === 'none' &&
    cursor.peek(2).text !== ')'
  ) {
    cursor.index += 2;
    attributes ??= [];
    do {
      const { at, kind } = cursor.token;
      const name = kind === 'name' ? cursor.next().text : cursor.name('the name of an attribute');
      attributes.push({ at, name, value: cursor.accept('=') ? parseExpression(cursor) : undefined });
    } while (cursor.accept(','));
    cursor.expect('*');
    cursor.expect(')');
  }
  return attributes;
}

export function parseExpression(cursor: Cursor): Expression {
  return cursor.nested(() => {
    const first = parseBinary(cursor, 1);
    if (cursor.text === '->' || cursor.text === '<->') return parseImplication(cursor, first);
    if (cursor.text !== '?') return first;
    const conditions: Expression[] = [];
    const values: Expression[] = [];
    let last = first;
    while (cursor.accept('?')) {
      parseAttributes(cursor);
      conditions.push(last);
      values.push(parseExpression(cursor));
      cursor.expect(':');
      last = parseBinary(cursor, 1);
    }
    return { kind: 'conditional', at: first.at, conditions, values: [...values, last] };
  });
}

function parseImplication(cursor: Cursor, left: Expression): Expression {
  const { text, at } = cursor.next();
  const right = parseExpression(cursor);
  const not = (operand: Expression): Expression => ({ kind: 'unary', at, operator: '!', operand });
  return {
    kind: 'binary',
    at,
    operands: [not(left), text === '->' ? right : not(right)],
    operators: [text === '->' ? '||' : '=='],
  };
}

function precedenceAt(cursor: Cursor): number {
  const { text } = cursor;
  // `*)` ends an attribute.
  if ((text === '*' && cursor.peek(1).text === ')') || (text === 'inside' && !cursor.keyword)) return 0;
  return precedences.get(text) ?? 0;
}

function parseBinary(cursor: Cursor, lowest: number): Expression {
  let left = parseUnary(cursor);
  for (let level = precedenceAt(cursor); level >= lowest; level = precedenceAt(cursor)) {
    if (cursor.accept('inside')) {
      cursor.expect('{');
      left = { kind: 'inside', at: left.at, subject: left, items: cursor.list(() => parseSetItem(cursor)) };
      cursor.expect('}');
      continue;
    }
    const operands = [left];
    const operators: string[] = [];
    let attributes: Attributes | undefined;
    while (precedenceAt(cursor) === level && cursor.text !== 'inside') {
      operators.push(cursor.next().text);
      attributes = parseAttributes(cursor) ?? attributes;
      operands.push(parseBinary(cursor, level + 1));
    }
    left = { kind: 'binary', at: left.at, operands, operators, attributes };
  }
  return left;
}

function parseUnary(cursor: Cursor): Expression {
  const { text, at, kind } = cursor.token;
  if (kind !== 'symbol') return parsePostfix(cursor);
  if (text === '++' || text === '--') {
    cursor.next();
    const target = cursor.nested(() => parseUnary(cursor));
    return { kind: 'assignment', at, target, operator: text[0], value: numberAt(at, 1n) };
  }
  if (!unaryOperators.has(text)) return parsePostfix(cursor);
  cursor.next();
  const attributes = parseAttributes(cursor);
  return { kind: 'unary', at, operator: text, operand: cursor.nested(() => parseUnary(cursor)), attributes };
}

/** A value, or `[low:high]`. */
export function parseSetItem(cursor: Cursor): SetItem {
  if (!cursor.accept('[')) return { left: parseExpression(cursor) };
  const left = parseExpression(cursor);
  cursor.expect(':');
  const right = parseExpression(cursor);
  cursor.expect(']');
  return { left, right };
}

/** An operand with all that selects from it. This is also the form of an assignment's target. */
export function parsePostfix(cursor: Cursor): Expression {
  let base = parsePrimary(cursor);
  const { at } = base;
  for (;;) {
    const { text } = cursor;
    if (text === '[') base = parseSelect(cursor, base);
    else if (text === '.' && cursor.peek(1).kind !== 'symbol') {
      cursor.next();
      base = { kind: 'member', at, base, name: cursor.token.kind === 'name' ? cursor.next().text : cursor.name() };
    } else if (text === '(' && (base.kind === 'name' || base.kind === 'member' || base.kind === 'unsupported')) {
      parseAttributes(cursor);
      base = { kind: 'call', at, callee: base, arguments: parseArguments(cursor) };
    } else if (text === "'" && cursor.peek(1).text === '{') {
      cursor.next();
      base = parsePattern(cursor, at, base);
    } else if (text === "'" && cursor.peek(1).text === '(') {
      cursor.next();
      base = { kind: 'cast', at, target: base, operand: parseParenthesised(cursor) };
    } else if (text === '++' || text === '--') {
      cursor.next();
      return { kind: 'assignment', at, target: base, operator: text[0], value: numberAt(at, 1n), postfix: true };
    } else return base;
  }
}

function parseSelect(cursor: Cursor, base: Expression): Expression {
  cursor.expect('[');
  const left = parseExpression(cursor);
  const mode = cursor.text;
  const isRange = mode === ':' || mode === '+:' || mode === '-:';
  if (isRange) cursor.next();
  const select: Expression = isRange
    ? { kind: 'range', at: base.at, base, mode, left, right: parseExpression(cursor) }
    : { kind: 'index', at: base.at, base, index: left };
  cursor.expect(']');
  return select;
}

/** The rest of an assignment to `target`, or `target` itself if no assignment follows. */
export function parseAssignment(cursor: Cursor, target: Expression, skipTiming?: () => void): Expression {
  const match = cursor.token.kind === 'symbol' ? assignmentOperator.exec(cursor.text) : null;
  if (!match) return target;
  cursor.next();
  skipTiming?.();
  return { kind: 'assignment', at: target.at, target, operator: match[1], value: parseExpression(cursor) };
}

export function parseParenthesised(cursor: Cursor): Expression {
  cursor.expect('(');
  let inner = parseAssignment(cursor, parseExpression(cursor));
  // Of `minimum:typical:maximum`, the middle one counts.
  if (cursor.accept(':')) {
    inner = parseExpression(cursor);
    cursor.expect(':');
    parseExpression(cursor);
  }
  cursor.expect(')');
  return inner;
}

/** A list in parentheses, by position or by name. In `.name` alone, the value has the same name. */
export function parseArguments(cursor: Cursor): Argument[] {
  cursor.expect('(');
  if (cursor.accept(')')) return [];
  const items = cursor.list((): Argument => {
    parseAttributes(cursor);
    const { at, text } = cursor;
    if (text === ',' || text === ')') return { at };
    if (!cursor.accept('.')) return { at, value: parseExpression(cursor) };
    if (cursor.accept('*')) return { at, name: '*' };
    const name = cursor.token.kind === 'name' ? cursor.next().text : cursor.name();
    if (cursor.text !== '(') return { at, name, value: { kind: 'name', at, name } };
    if (cursor.peek(1).text !== ')') return { at, name, value: parseParenthesised(cursor) };
    cursor.index += 2;
    return { at, name };
  });
  cursor.expect(')');
  // Old tools let a list of named items end in a comma.
  return items[0].name !== undefined ? items.filter(({ name, value }) => name !== undefined || value) : items;
}

function parseNumber(cursor: Cursor): Expression {
  const { at } = cursor;
  let size = cursor.token.kind === 'decimal' ? cursor.next().text : undefined;
  // Macros can give the digits of one number in several pieces.
  while (size !== undefined && cursor.token.kind === 'decimal' && cursor.token.gap === 'none')
    size += cursor.next().text;
  if (size !== undefined && cursor.token.kind !== 'based')
    return { kind: 'number', at, literal: decimalLiteral(size, at) };
  let { text } = cursor.next();
  const isDigits = (): boolean =>
    /^[\da-fxz_]+$/i.test(cursor.text) && (cursor.token.gap === 'none' || /^'s?.\s*$/i.test(text));
  while (isDigits()) text += cursor.next().text;
  return { kind: 'number', at, literal: basedLiteral(size, text, at) };
}

function parsePrimary(cursor: Cursor): Expression {
  const { kind, text, at } = cursor.token;
  if (cursor.isName() || (text === '$unit' && cursor.peek(1).text === '::')) return parseName(cursor);
  if (kind === 'decimal' || kind === 'based') return parseNumber(cursor);
  if (text === '(') return parseParenthesised(cursor);
  if (text === '{') return cursor.nested(() => parseBraces(cursor));
  // `const'(value)` is only the value.
  if (cursor.peek(1).text === "'" && cursor.acceptKeyword('const')) {
    cursor.next();
    return parseParenthesised(cursor);
  }
  if (isTypeKeyword(cursor)) return { kind: 'type', at, type: parseType(cursor) };
  const isPattern = text === "'" && cursor.peek(1).text === '{';
  if (
    !isPattern &&
    text !== '$' &&
    (kind === 'symbol' || kind === 'name' || kind === 'unknown' || kind === 'directive' || kind === 'end')
  ) {
    cursor.fail('an expression');
  }
  cursor.next();
  if (isPattern) return parsePattern(cursor, at);
  if (kind === 'fill') return { kind: 'fill', at, digit: text[1].toLowerCase() };
  if (kind === 'real') return { kind: 'real', at, value: Number.parseFloat(text.replaceAll('_', '')) };
  if (kind === 'string')
    return { kind: 'string', at, bytes: stringBytes(text, cursor.sources.fileOf(at).encoding === 'latin1') };
  if (kind !== 'system') return { kind: 'unbounded', at };
  return { kind: 'system', at, name: text, arguments: cursor.text === '(' ? parseArguments(cursor) : [] };
}

/** A name, with its package if it has one. */
export function parseName(cursor: Cursor): Expression {
  const { at } = cursor;
  const first = cursor.accept('$unit') ? '$unit' : cursor.name();
  if (!cursor.accept('::')) return { kind: 'name', at, name: first };
  const name = cursor.name();
  if (cursor.text !== '::') return { kind: 'name', at, name, packageName: first };
  while (cursor.accept('::')) cursor.next();
  return unsupportedAt(at, 'classes');
}

function parseParts(cursor: Cursor): Expression[] {
  cursor.expect('{');
  const parts = cursor.list(() => parseExpression(cursor));
  cursor.expect('}');
  return parts;
}

function parseBraces(cursor: Cursor): Expression {
  const { at } = cursor.next();
  if (cursor.accept('}')) return unsupportedAt(at, 'queues');
  let result: Expression;
  if (cursor.text === '<<' || cursor.text === '>>') {
    const reversed = cursor.next().text === '<<';
    const size = cursor.peek(0).text === '{' ? undefined : parseExpression(cursor);
    result = { kind: 'stream', at, reversed, size, parts: parseParts(cursor) };
  } else {
    const parts = cursor.list(() => parseExpression(cursor));
    const replicated = parts.length === 1 && cursor.text === '{';
    result = replicated
      ? { kind: 'concatenation', at, count: parts[0], parts: [parsePostfix(cursor)] }
      : { kind: 'concatenation', at, parts };
  }
  cursor.expect('}');
  return result;
}

function parsePattern(cursor: Cursor, at: Position, type?: Expression): Expression {
  cursor.expect('{');
  if (cursor.accept('}')) return unsupportedAt(at, 'queues');
  let items = cursor.list((): PatternItem => {
    const first = cursor.accept('default') ? 'default' : parseExpression(cursor);
    if (first !== 'default' && cursor.text !== ':') return { value: first };
    cursor.expect(':');
    return { key: first, value: parseExpression(cursor) };
  });
  const count = items.length === 1 && cursor.text === '{' ? items[0].value : undefined;
  if (count) items = parseParts(cursor).map((value) => ({ value }));
  cursor.expect('}');
  return { kind: 'pattern', at, type, count, items };
}
