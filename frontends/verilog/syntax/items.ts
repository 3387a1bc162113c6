/** Parses what stands in a module, an interface, a package or a generate block. */

import type { Token } from '../text/lexer.js';
import { annotated } from './annotations.js';
import type { Cursor } from './cursor.js';
import {
  parseArguments,
  parseAssignment,
  parseExpression,
  parseParenthesised,
  parsePostfix,
  unsupportedAt,
} from './expressions.js';
import { gateTypes, skippedBlocks } from './keywords.js';
import {
  isAssertion,
  parseAssertion,
  parseBranches,
  parseCaseItems,
  parseStatement,
  parseSubroutine,
} from './statements.js';
import type {
  Argument,
  Direction,
  GenerateBlock,
  InstanceSyntax,
  Item,
  ModportMember,
  SkippedConstruct,
} from './tree.js';
import {
  isDeclarationKeyword,
  isNamedType,
  parseDeclaration,
  parseDimensions,
  parseImports,
  parseStrengths,
  skipDelay,
} from './types.js';

/** Where items stand. A `parameter` in a generate block or a package cannot be overridden. */
export type Place = 'module' | 'outside';

/** Parses one item, or several that share a keyword, and adds them to `items`. */
export function parseItems(cursor: Cursor, items: Item[], place: Place): void {
  if (cursor.accept(';') || skipTestBenchItem(cursor, items)) return;
  const { keyword } = cursor;
  if (keyword === 'import' || keyword === 'export') items.push(...parseImports(cursor));
  else if (keyword === 'modport') items.push(...parseModports(cursor));
  else if (cursor.accept('generate'))
    cursor.nested(() => cursor.until('endgenerate', () => parseItems(cursor, items, place)));
  else if (cursor.accept('defparam')) {
    items.push(...parseAssignments(cursor).map((each): Item => ({ kind: 'defparam', ...each })));
  } else {
    const hasPragmas = (item: Item | undefined): boolean => item?.kind === 'declaration' || item?.kind === 'instances';
    const item = annotated(cursor, () => parseItem(cursor, place), hasPragmas);
    if (item) items.push(item);
  }
}

/** Skips a class, a property or another declaration that holds no hardware, if one starts here. */
function skipTestBenchItem(cursor: Cursor, items: Item[]): boolean {
  const { text, kind } = cursor.token;
  const following = cursor.peek(1).text;
  if (kind === 'directive') {
    do cursor.next();
    while (cursor.token.gap !== 'line');
    return true;
  }
  if (kind !== 'name') return false;
  const prefixed =
    (/^(virtual|interface)$/.test(text) && following === 'class') ||
    (/^(default|global)$/.test(text) && following === 'clocking');
  // `default clocking name;` only refers to a block.
  if (prefixed && cursor.peek(3).text !== ';') cursor.next();
  else if (prefixed && following === 'class') cursor.next();
  const closing = skippedBlocks.get(cursor.text);
  const noteName = (construct: SkippedConstruct, { at, text: name }: Token): void => {
    items.push({ kind: 'skipped', at, construct, name });
  };
  if (closing && (cursor.text === 'specify' || !isInstance(cursor) || isClosedBy(cursor, closing))) {
    const opening = cursor.text;
    if (opening === 'class' || opening === 'covergroup' || opening === 'checker')
      noteName(opening, cursor.peek(cursor.isName(1) ? 1 : 2));
    cursor.skipBlock(closing);
  } else if (text === 'let' && cursor.isName(1) && !isClosedInstance(cursor)) {
    noteName('let', cursor.peek(1));
    cursor.skipStatement();
  } else if (cursor.keyword === 'import' && cursor.peek(1).kind === 'string') {
    while (!cursor.atEnd && cursor.text !== '(' && cursor.text !== ';') cursor.index += cursor.pastBrackets(0);
    noteName('DPI', cursor.peek(-1));
    cursor.skipStatement();
  } else if (text === 'default' || (/^(timeunit|timeprecision|bind|extern)$/.test(text) && !isInstance(cursor)))
    cursor.skipStatement();
  else return false;
  return true;
}

/** In Verilog a module can be named `checker` or `sequence`. Then no word such as `endchecker` follows in the module. */
function isClosedBy(cursor: Cursor, closing: string): boolean {
  let ahead = 1;
  while (cursor.peek(ahead).kind !== 'end' && !/^endmodule$/.test(cursor.peek(ahead).text)) {
    if (cursor.peek(ahead++).text === closing) return true;
  }
  return false;
}

/** An instance has parentheses behind its name, and a variable of a named type does not. */
function isInstance(cursor: Cursor): boolean {
  let ahead = 1;
  if (cursor.peek(ahead).text === '#') ahead = cursor.pastBrackets(ahead + 1);
  if (cursor.isName(ahead)) ahead++;
  while (cursor.peek(ahead).text === '[') ahead = cursor.pastBrackets(ahead);
  return cursor.isName() && cursor.peek(ahead).text === '(';
}

function parseAssignments(cursor: Cursor): Extract<Item, { kind: 'assign' }>['assignments'] {
  const assignments = cursor.list(() => {
    const target = parsePostfix(cursor);
    cursor.expect('=');
    return { at: target.at, target, value: parseExpression(cursor) };
  });
  cursor.expect(';');
  return assignments;
}

function parseItem(cursor: Cursor, place: Place): Item | undefined {
  let label: string | undefined;
  if (cursor.isName() && cursor.peek(1).text === ':') {
    label = cursor.name();
    cursor.next();
  }
  const { at, text, keyword = '' } = cursor;
  if (isAssertion(cursor)) return parseAssertion(cursor);
  if (isDeclarationKeyword(cursor)) return parseDeclaration(cursor);
  if (gateTypes.has(keyword)) return parseInstances(cursor, 'gates');
  if (/^(always(_comb|_ff|_latch)?|initial)$/.test(keyword) || (text === 'final' && !isInstance(cursor))) {
    return { kind: 'process', at, keyword: cursor.next().text, body: parseStatement(cursor) };
  }
  switch (keyword) {
    case 'assign': {
      cursor.next();
      const strengths = parseStrengths(cursor);
      skipDelay(cursor);
      return { kind: 'assign', at, strengths, assignments: parseAssignments(cursor) };
    }
    case 'function':
    case 'task':
      return parseSubroutine(cursor, place === 'outside');
    case 'begin':
      return { kind: 'generate block', at, block: parseGenerateBlock(cursor, label) };
    case 'if':
      return { kind: 'generate if', at, ...parseBranches(cursor, () => parseGenerateBlock(cursor)) };
    case 'case':
      cursor.next();
      return {
        kind: 'generate case',
        at,
        subject: parseParenthesised(cursor),
        items: parseCaseItems(cursor, () => parseGenerateBlock(cursor)),
      };
    case 'for':
      return parseGenerateLoop(cursor);
  }
  if (cursor.token.kind === 'system' && text !== '$unit') {
    const call = parsePostfix(cursor);
    cursor.expect(';');
    return call.kind === 'system' ? { kind: 'message', at, call } : undefined;
  }
  if (/^(alias|nettype)$/.test(text) && !isClosedInstance(cursor)) {
    cursor.skipStatement();
    return unsupportedAt(at, `\`${text}\``);
  }
  if (isInstance(cursor)) return parseInstances(cursor, 'instances');
  if (isNamedType(cursor) || (cursor.isName() && cursor.peek(1).text === '#')) return parseDeclaration(cursor);
  return cursor.fail('a declaration, an assignment, a process or an instance');
}

/** `let twice(a) = …` starts like an instance, but goes on behind the parentheses. */
function isClosedInstance(cursor: Cursor): boolean {
  return isInstance(cursor) && cursor.peek(cursor.pastBrackets(2)).text !== '=';
}

function parseInstances(cursor: Cursor, kind: 'instances' | 'gates'): Item {
  const { at } = cursor;
  const type = kind === 'gates' ? cursor.next().text : cursor.name();
  const strengths = parseStrengths(cursor);
  let parameters: Argument[] = [];
  if (kind === 'gates') skipDelay(cursor);
  else if (cursor.accept('#')) {
    const { at, text } = cursor;
    parameters =
      text === '('
        ? parseArguments(cursor)
        : [{ at, value: cursor.isName() ? { kind: 'name', at, name: cursor.name() } : parsePostfix(cursor) }];
  }
  if (kind === 'instances') cursor.children.add(type);
  const instances = cursor.list((): InstanceSyntax => {
    const { at } = cursor;
    const name = cursor.text === '(' ? undefined : cursor.name('the name of an instance');
    return { at, name, dimensions: parseDimensions(cursor), connections: parseArguments(cursor) };
  });
  cursor.expect(';');
  return { kind, at, type, strengths, parameters, instances };
}

function parseGenerateBlock(cursor: Cursor, label?: string): GenerateBlock {
  return cursor.nested(() => {
    const { at } = cursor;
    const items: Item[] = [];
    let name = label;
    if (cursor.isName() && cursor.peek(1).text === ':' && cursor.peek(2).text === 'begin') {
      name = cursor.name();
      cursor.next();
    }
    const bracketed = cursor.accept('begin');
    if (!bracketed) parseItems(cursor, items, 'module');
    else {
      if (cursor.accept(':')) name = cursor.name();
      cursor.until('end', () => parseItems(cursor, items, 'module'));
      cursor.endLabel();
    }
    return { at, name, bracketed, items };
  });
}

function parseGenerateLoop(cursor: Cursor): Item {
  const { at } = cursor.next();
  cursor.expect('(');
  cursor.accept('genvar');
  const variable = cursor.name('the name of a `genvar`');
  cursor.expect('=');
  const start = parseExpression(cursor);
  cursor.expect(';');
  const condition = parseExpression(cursor);
  cursor.expect(';');
  const step = parseAssignment(cursor, parseExpression(cursor));
  if (step.kind !== 'assignment') cursor.fail('`=`');
  cursor.expect(')');
  return { kind: 'generate loop', at, variable, start, condition, step, body: parseGenerateBlock(cursor) };
}

function parseModports(cursor: Cursor): Item[] {
  cursor.next();
  const modports = cursor.list((): Item => {
    const { at } = cursor;
    const name = cursor.name();
    const members: ModportMember[] = [];
    let direction: string | undefined;
    cursor.expect('(');
    while (!cursor.accept(')')) {
      if (/^(input|output|inout|ref|import|export|clocking)$/.test(cursor.text)) direction = cursor.next().text;
      if (!direction || cursor.atEnd) cursor.fail('`input` or `output`');
      if (/^(input|output|inout|ref)$/.test(direction)) {
        const isExpression = cursor.accept('.');
        const member = { at: cursor.at, name: cursor.name(), direction: direction as Direction };
        members.push(
          isExpression && cursor.peek(1).text !== ')' ? { ...member, value: parseParenthesised(cursor) } : member,
        );
      }
      // Every function of an interface can be called, whether the modport imports it or not.
      while (!cursor.atEnd && cursor.text !== ')' && !cursor.accept(',')) cursor.index += cursor.pastBrackets(0);
    }
    return { kind: 'modport', at, name, members };
  });
  cursor.expect(';');
  return modports;
}
