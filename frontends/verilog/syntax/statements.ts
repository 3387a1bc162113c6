/** Parses procedural statements, functions and tasks. */
import type { Position } from '../text/sources.js';
import { annotated, commentsAbove, pragmasSince } from './annotations.js';
import type { Cursor } from './cursor.js';
import {
  parseAssignment,
  parseAttributes,
  parseExpression,
  parseName,
  parseParenthesised,
  parsePostfix,
  parseSetItem,
  unsupportedAt,
} from './expressions.js';
import type {
  Assertion,
  Attributes,
  Block,
  Branch,
  CaseItem,
  Declaration,
  Event,
  Import,
  Statement,
  Subroutine,
} from './tree.js';
import {
  isDeclarationKeyword,
  isNamedType,
  parseDeclaration,
  parseDeclarationList,
  parseDeclarator,
  parseHead,
  parseImports,
  parseOptionalType,
  skipDelay,
} from './types.js';

const nothingAt = (at: Position): Statement => ({ kind: 'block', at, declarations: [], body: [] });

export function parseStatement(cursor: Cursor): Statement {
  return cursor.nested(() => annotated(cursor, (attributes) => parsePlain(cursor, attributes)));
}

/** Declarations and statements up to the word `closing`. */
function parseSequence(cursor: Cursor, closing: string): Pick<Block, 'declarations' | 'body'> {
  const declarations: (Declaration | Import)[] = [];
  const body: Statement[] = [];
  cursor.until(closing, () => {
    const start = cursor.index;
    parseAttributes(cursor);
    const isClass = cursor.isName() && cursor.peek(1).text === '#' && cursor.peek(2).text === '(';
    const declares =
      isDeclarationKeyword(cursor) ||
      (isNamedType(cursor) && !isAssertion(cursor) && cursor.text !== 'release') ||
      isClass;
    cursor.index = start;
    if (cursor.keyword === 'import') declarations.push(...parseImports(cursor));
    else if (!declares) body.push(parseStatement(cursor));
    else {
      const declaration = annotated(cursor, () => parseDeclaration(cursor), Boolean);
      if (!declaration) return;
      declarations.push(declaration);
      if (declaration.role === 'data') body.push({ kind: 'declare', at: declaration.at, declaration });
    }
  });
  cursor.endLabel();
  return { declarations, body };
}

function parseBlock(cursor: Cursor, label?: string): Statement {
  const { at } = cursor.next();
  const name = cursor.accept(':') ? cursor.name() : label;
  return { kind: 'block', at, name, ...parseSequence(cursor, 'end') };
}

/** The branches of an `if` and of each `else if` behind it. */
export function parseBranches<Body>(
  cursor: Cursor,
  parseBody: () => Body,
): { branches: Branch<Body>[]; otherwise?: Body } {
  const branches: Branch<Body>[] = [];
  for (;;) {
    cursor.expect('if');
    branches.push({ condition: parseParenthesised(cursor), body: parseBody() });
    if (!cursor.accept('else')) return { branches, otherwise: undefined };
    if (cursor.text !== 'if') return { branches, otherwise: parseBody() };
  }
}

export function parseCaseItems<Body>(cursor: Cursor, parseBody: () => Body): CaseItem<Body>[] {
  const items: CaseItem<Body>[] = [];
  cursor.until('endcase', () => {
    const leading = commentsAbove(cursor, cursor.index);
    const labels = cursor.accept('default') ? [] : cursor.list(() => parseSetItem(cursor));
    if (labels.length > 0) cursor.expect(':');
    else cursor.accept(':');
    items.push({
      labels,
      body: parseBody(),
      comments: leading.length > 0 ? { leading, trailing: undefined } : undefined,
    });
  });
  return items;
}

function parseCase(cursor: Cursor, promised: boolean, attributes: Attributes = []): Statement {
  const start = cursor.index;
  const { at, text } = cursor.next();
  const subject = parseParenthesised(cursor);
  const complete =
    promised || [...attributes, ...pragmasSince(cursor, start, true)].some(({ name }) => name === 'full_case');
  const match = cursor.acceptKeyword('inside') ? 'inside' : text === 'casez' || text === 'casex' ? text : 'case';
  return { kind: 'case', at, match, complete, subject, items: parseCaseItems(cursor, () => parseStatement(cursor)) };
}

/** An assignment or a call, without its `;`. */
function parseSimple(cursor: Cursor): Statement {
  const { at, text } = cursor;
  const target = text === '++' || text === '--' ? parseExpression(cursor) : parsePostfix(cursor);
  let waits = false;
  const skipTiming = (): void => {
    if (skipDelay(cursor) || (cursor.text !== '@' && cursor.text !== 'repeat')) return;
    if (cursor.accept('repeat')) cursor.skipBrackets();
    parseEvents(cursor);
    waits = true;
  };
  let statement: Statement;
  if (cursor.accept('<=')) {
    skipTiming();
    statement = { kind: 'nonblocking', at, target, value: parseExpression(cursor) };
  } else {
    const expression = parseAssignment(cursor, target, skipTiming);
    if (!/^(assignment|call|system|name|member|cast|unsupported)$/.test(expression.kind)) cursor.fail('`=` or `<=`');
    statement = { kind: 'expression', at, expression };
  }
  return waits ? unsupportedAt(at, 'an event control inside an assignment') : statement;
}

function parseFor(cursor: Cursor, at: Position): Statement {
  cursor.expect('(');
  const declares = isDeclarationKeyword(cursor) || isNamedType(cursor);
  const declaration = (): Declaration => ({
    ...parseHead(cursor),
    lifetime: 'automatic',
    declarators: [parseDeclarator(cursor)],
  });
  const simples = (closing: string): Statement[] =>
    cursor.text === closing ? [] : cursor.list(() => parseSimple(cursor));
  const start = declares ? parseDeclarationList(cursor, declaration) : simples(';');
  cursor.expect(';');
  const condition = cursor.text === ';' ? undefined : parseExpression(cursor);
  cursor.expect(';');
  const steps = simples(')');
  cursor.expect(')');
  return { kind: 'loop', at, start, condition, testsFirst: true, steps, body: parseStatement(cursor) };
}

function parseForeach(cursor: Cursor, at: Position): Statement {
  cursor.expect('(');
  let array = parseName(cursor);
  for (;;) {
    if (cursor.accept('.')) array = { kind: 'member', at, base: array, name: cursor.name() };
    else if (cursor.text !== '[' || cursor.peek(cursor.pastBrackets(0)).text === ')') break;
    else {
      cursor.next();
      array = { kind: 'index', at, base: array, index: parseExpression(cursor) };
      cursor.expect(']');
    }
  }
  cursor.expect('[');
  const indices = cursor.list(() => (cursor.isName() ? cursor.name() : undefined));
  cursor.expect(']');
  cursor.expect(')');
  return { kind: 'foreach', at, array, indices, body: parseStatement(cursor) };
}

/** What follows an `@`. It is nothing for `@*`. */
function parseEvents(cursor: Cursor): Event[] | undefined {
  cursor.expect('@');
  if (cursor.accept('*')) return undefined;
  if (cursor.text !== '(') return [{ at: cursor.at, signal: parseName(cursor) }];
  const inBrackets = (): Event[] => {
    cursor.expect('(');
    const events: Event[] = [];
    do {
      const { at, text } = cursor;
      if (text === '(' && /^(pos|neg)edge$/.test(cursor.peek(1).text)) {
        events.push(...cursor.nested(inBrackets));
        continue;
      }
      const edge = text === 'posedge' || text === 'negedge' || (text === 'edge' && cursor.isName(1)) ? text : undefined;
      if (edge) cursor.next();
      events.push({
        at,
        edge,
        signal: parseExpression(cursor),
        guard: cursor.acceptKeyword('iff') ? parseExpression(cursor) : undefined,
      });
    } while (cursor.accept('or') || cursor.accept(','));
    cursor.expect(')');
    return events;
  };
  if (cursor.peek(1).text !== '*') return inBrackets();
  cursor.skipBrackets();
  return undefined;
}

export function isAssertion(cursor: Cursor): boolean {
  if (!/^(assert|assume|cover|restrict|expect)$/.test(cursor.text)) return false;
  const following = cursor.peek(1).text;
  // In Verilog these words can be the name of a task.
  return /^(property|sequence|final|#)$/.test(following) || (following === '(' && cursor.keywords.has('assert'));
}

export function parseAssertion(cursor: Cursor): Assertion & { readonly at: Position } {
  const { at, text } = cursor.next();
  if (!skipDelay(cursor) && cursor.text !== '(') cursor.next();
  cursor.skipBrackets();
  if (cursor.accept(';')) return { kind: 'assertion', at, keyword: text };
  if (cursor.text !== 'else') parseStatement(cursor);
  if (cursor.accept('else')) parseStatement(cursor);
  return { kind: 'assertion', at, keyword: text };
}

function skipFork(cursor: Cursor): void {
  for (let depth = 1; depth > 0 && !cursor.atEnd; ) {
    const waits = /^(wait|disable)$/.test(cursor.peek(-1).text);
    const { text } = cursor.next();
    if (text === 'fork' && !waits) depth++;
    else if (/^join(_any|_none)?$/.test(text)) depth--;
  }
  cursor.endLabel();
}

function ended(cursor: Cursor, statement: Statement): Statement {
  cursor.expect(';');
  return statement;
}

function parseKeywordStatement(cursor: Cursor): Statement {
  const { at, text } = cursor.next();
  const loop = { kind: 'loop', at, start: [], steps: [], testsFirst: true } as const;
  switch (text) {
    case 'for':
      return parseFor(cursor, at);
    case 'foreach':
      return parseForeach(cursor, at);
    case 'while':
      return { ...loop, condition: parseParenthesised(cursor), body: parseStatement(cursor) };
    case 'forever':
      return { ...loop, body: parseStatement(cursor) };
    case 'do': {
      const body = parseStatement(cursor);
      cursor.expect('while');
      return ended(cursor, { ...loop, testsFirst: false, body, condition: parseParenthesised(cursor) });
    }
    case 'repeat':
      return { kind: 'repeat', at, count: parseParenthesised(cursor), body: parseStatement(cursor) };
    case 'break':
    case 'continue':
    case 'return':
      return ended(cursor, { kind: text, at, value: cursor.text === ';' ? undefined : parseExpression(cursor) });
    case 'disable':
      return ended(
        cursor,
        cursor.accept('fork') ? unsupportedAt(at, '`fork`') : { kind: 'disable', at, name: parsePostfix(cursor) },
      );
    case 'fork':
      skipFork(cursor);
      return unsupportedAt(at, '`fork`');
    case 'wait':
      if (!cursor.accept('fork')) cursor.skipBrackets();
      parseStatement(cursor);
      return unsupportedAt(at, '`wait`');
    default:
      cursor.skipStatement();
      return unsupportedAt(at, text[0] === '-' ? 'named events' : `\`${text}\` in a process`);
  }
}

function parsePlain(cursor: Cursor, attributes: Attributes | undefined): Statement {
  let label: string | undefined;
  if (cursor.isName() && cursor.peek(1).text === ':') {
    label = cursor.name();
    cursor.next();
    parseAttributes(cursor);
  }
  const qualifier = cursor.acceptKeyword('unique', 'unique0', 'priority');
  const complete = qualifier !== undefined && qualifier !== 'unique0';
  const { at, text, keyword = '' } = cursor;
  if (keyword === 'begin') return parseBlock(cursor, label);
  if (keyword === 'if') return { kind: 'if', at, complete, ...parseBranches(cursor, () => parseStatement(cursor)) };
  if (/^case[xz]?$/.test(keyword)) return parseCase(cursor, complete, attributes);
  if (cursor.accept(';')) return nothingAt(at);
  if (skipDelay(cursor)) return { kind: 'delay', at, body: parseStatement(cursor) };
  if (text === '@') return { kind: 'wait', at, events: parseEvents(cursor), body: parseStatement(cursor) };
  if (isAssertion(cursor)) return parseAssertion(cursor);
  const starts =
    /^(for|foreach|while|forever|do|repeat|break|continue|return|disable|fork|wait|assign|deassign|force)$/;
  if (starts.test(keyword) || text === '->' || (text === 'release' && cursor.isName(1)))
    return parseKeywordStatement(cursor);
  if (keyword && keyword !== 'void') cursor.fail('a statement');
  return ended(cursor, parseSimple(cursor));
}

/** A function or a task. With `deferred`, its errors count only if it is called. */
export function parseSubroutine(cursor: Cursor, deferred: boolean): Subroutine & { readonly at: Position } {
  const { text } = cursor.next();
  const automatic = cursor.acceptKeyword('automatic', 'static') === 'automatic';
  const type = text === 'function' ? parseOptionalType(cursor) : undefined;
  const result = type?.kind === 'builtin' && type.keyword === 'void' ? undefined : type;
  const { at } = cursor;
  let name = cursor.name();
  // A method of a class, defined outside it.
  while (cursor.accept('::')) name += `::${cursor.next().text}`;
  const argument = (previous: Declaration | undefined): Declaration => {
    parseAttributes(cursor);
    const head = parseHead(cursor);
    return {
      ...head,
      direction: head.direction ?? previous?.direction ?? 'input',
      declarators: [parseDeclarator(cursor)],
    };
  };
  const outer = cursor.faults;
  const faults = deferred ? [] : outer;
  cursor.faults = faults;
  try {
    let formals: Declaration[] = [];
    if (cursor.accept('(')) {
      formals = parseDeclarationList(cursor, argument);
      cursor.expect(')');
    }
    cursor.expect(';');
    const { declarations, body } = parseSequence(cursor, `end${text}`);
    return {
      kind: 'subroutine',
      at,
      name,
      result,
      automatic,
      declarations: [...formals, ...declarations],
      body,
      faults: deferred ? faults : [],
    };
  } finally {
    cursor.faults = outer;
  }
}
