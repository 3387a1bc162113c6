/** Parses types, and the declarations of variables, nets, ports and parameters. */
import { annotated } from './annotations.js';
import type { Cursor } from './cursor.js';
import { parseAttributes, parseExpression, parseName, parseParenthesised, unsupportedAt } from './expressions.js';
import { builtinTypes, netTypes, strengths, typeKeywords } from './keywords.js';
import type { DataType, Declaration, Declarator, Dimension, Direction, EnumMember, Import } from './tree.js';

export function isTypeKeyword({ keyword }: Cursor): boolean {
  return keyword !== undefined && (builtinTypes.has(keyword) || typeKeywords.has(keyword));
}

/** Whether the name that stands here is a type. It is, if another name follows it and its dimensions. */
export function isNamedType(cursor: Cursor): boolean {
  if (!cursor.isName() && cursor.text !== '$unit') return false;
  let ahead = 1;
  while (cursor.peek(ahead).text === '::' || cursor.peek(ahead).text === '.') ahead += 2;
  while (cursor.peek(ahead).text === '[') ahead = cursor.pastBrackets(ahead);
  return cursor.isName(ahead);
}

export function parseDimensions(cursor: Cursor): Dimension[] {
  const dimensions: Dimension[] = [];
  while (cursor.text === '[') {
    const { at } = cursor;
    if (/^[\]*$]$/.test(cursor.peek(1).text)) {
      cursor.skipBrackets('[');
      dimensions.push({ left: unsupportedAt(at, 'dynamic arrays, associative arrays and queues') });
      continue;
    }
    cursor.next();
    const left = parseExpression(cursor);
    dimensions.push({ left, right: cursor.accept(':') ? parseExpression(cursor) : undefined });
    cursor.expect(']');
  }
  return dimensions;
}

function parseSigning(cursor: Cursor): boolean | undefined {
  const word = cursor.acceptKeyword('signed', 'unsigned');
  return word === undefined ? undefined : word === 'signed';
}

function parseEnum(cursor: Cursor): DataType {
  const { at } = cursor.next();
  const base = cursor.text === '{' ? undefined : parseType(cursor);
  cursor.expect('{');
  const member = (): EnumMember => {
    const { at } = cursor;
    const name = cursor.name();
    const [numbers] = parseDimensions(cursor);
    return { at, name, numbers, value: cursor.accept('=') ? parseExpression(cursor) : undefined };
  };
  const members = cursor.list(() => annotated(cursor, member));
  cursor.expect('}');
  return { kind: 'enum', at, base, members, dimensions: parseDimensions(cursor) };
}

function parseStruct(cursor: Cursor): DataType {
  const { at, text } = cursor.next();
  const tagged = cursor.accept('tagged');
  const packed = cursor.accept('packed');
  const signed = parseSigning(cursor);
  const members: Declaration[] = [];
  cursor.expect('{');
  while (!cursor.accept('}')) {
    parseAttributes(cursor);
    if (/^randc?$/.test(cursor.text)) cursor.next();
    const { at } = cursor;
    members.push({
      kind: 'declaration',
      at,
      role: 'data',
      type: parseType(cursor),
      declarators: parseDeclarators(cursor),
    });
    cursor.expect(';');
  }
  const dimensions = parseDimensions(cursor);
  if (tagged) return { ...unsupportedAt(at, 'tagged unions'), dimensions };
  return { kind: text === 'struct' ? 'struct' : 'union', at, packed, signed, members, dimensions };
}

function parseNamedType(cursor: Cursor): DataType {
  const { at } = cursor;
  let name = parseName(cursor);
  while (cursor.accept('.')) name = { kind: 'member', at, base: name, name: cursor.name() };
  if (cursor.accept('#')) {
    cursor.skipBrackets();
    name = unsupportedAt(at, 'classes');
  }
  return { kind: 'named', at, name, dimensions: parseDimensions(cursor) };
}

/** A type where one has to stand. */
export function parseType(cursor: Cursor): DataType {
  const { at, keyword } = cursor;
  if (keyword === 'enum') return parseEnum(cursor);
  if (keyword === 'struct' || keyword === 'union') return cursor.nested(() => parseStruct(cursor));
  if (cursor.isName() || cursor.text === '$unit') return parseNamedType(cursor);
  if (cursor.acceptKeyword('type')) return { kind: 'typeof', at, operand: parseParenthesised(cursor), dimensions: [] };
  if (cursor.acceptKeyword('virtual')) {
    cursor.accept('interface');
    parseNamedType(cursor);
    return { ...unsupportedAt(at, 'virtual interfaces'), dimensions: [] };
  }
  if (cursor.acceptKeyword('chandle', 'event'))
    return { ...unsupportedAt(at, `the type \`${keyword}\``), dimensions: [] };
  if (keyword === 'void' || (keyword && builtinTypes.has(keyword))) {
    cursor.next();
    return { kind: 'builtin', at, keyword, signed: parseSigning(cursor), dimensions: parseDimensions(cursor) };
  }
  if (keyword !== 'signed' && keyword !== 'unsigned' && cursor.text !== '[') cursor.fail('a type');
  return parseImplicitType(cursor);
}

function parseImplicitType(cursor: Cursor): DataType {
  return { kind: 'implicit', at: cursor.at, signed: parseSigning(cursor), dimensions: parseDimensions(cursor) };
}

/** The type before a name, which may be just a sign and a range, or nothing at all. */
export function parseOptionalType(cursor: Cursor): DataType {
  const isClass = cursor.isName() && cursor.peek(1).text === '#';
  return isTypeKeyword(cursor) || isNamedType(cursor) || isClass ? parseType(cursor) : parseImplicitType(cursor);
}

export function parseDeclarator(cursor: Cursor): Declarator {
  const { at } = cursor;
  const name = cursor.name();
  const dimensions = parseDimensions(cursor);
  return { at, name, dimensions, value: cursor.accept('=') ? parseExpression(cursor) : undefined };
}

function parseDeclarators(cursor: Cursor): Declarator[] {
  return cursor.list(() => parseDeclarator(cursor));
}

export function parseStrengths(cursor: Cursor): string[] | undefined {
  if (cursor.text !== '(' || !strengths.has(cursor.peek(1).text)) return undefined;
  cursor.next();
  const given = cursor.list(() => cursor.next().text);
  cursor.expect(')');
  return given;
}

/** Synthesis ignores delays. Returns whether there was one. */
export function skipDelay(cursor: Cursor): boolean {
  if (!cursor.accept('#') && !cursor.accept('##')) return false;
  if (cursor.text === '(') cursor.skipBrackets();
  else if (cursor.isName()) parseName(cursor);
  else if (cursor.next().kind === 'decimal' && cursor.token.kind === 'based') cursor.next();
  return true;
}

export function isDeclarationKeyword(cursor: Cursor): boolean {
  const { keyword = '' } = cursor;
  if (
    /^(input|output|inout|ref|parameter|localparam|specparam|typedef|genvar|var|const|static|automatic)$/.test(keyword)
  )
    return true;
  return netTypes.has(keyword) || (isTypeKeyword(cursor) && keyword !== 'void' && cursor.peek(1).text !== "'");
}

export type DeclarationHead = Omit<Declaration, 'declarators'>;

/** All that stands before the first name of a declaration. */
export function parseHead(cursor: Cursor): DeclarationHead {
  const { at } = cursor;
  const word = cursor.acceptKeyword('parameter', 'localparam', 'specparam', 'typedef', 'genvar');
  if (word || (cursor.keyword === 'type' && cursor.peek(1).text !== '(')) {
    const role =
      word === 'typedef' || word === 'genvar' || word === 'localparam'
        ? word
        : word === 'specparam'
          ? 'localparam'
          : 'parameter';
    const isType = cursor.peek(1).text !== '(' && cursor.acceptKeyword('type');
    return { kind: 'declaration', at, role, type: isType ? undefined : parseOptionalType(cursor) };
  }
  let isVariable = cursor.acceptKeyword('const') !== undefined;
  const direction = cursor.acceptKeyword('input', 'output', 'inout', 'ref') as Direction | undefined;
  const netType = netTypes.has(cursor.keyword ?? '') ? cursor.next().text : undefined;
  const given = netType ? parseStrengths(cursor) : undefined;
  cursor.acceptKeyword('vectored', 'scalared');
  isVariable = cursor.acceptKeyword('var') !== undefined || isVariable;
  const lifetime = cursor.acceptKeyword('static', 'automatic');
  const type = parseOptionalType(cursor);
  skipDelay(cursor);
  return { kind: 'declaration', at, role: 'data', direction, netType, isVariable, lifetime, strengths: given, type };
}

/** A declaration up to its `;`. It is nothing for a `typedef` that only announces a name. */
export function parseDeclaration(cursor: Cursor): Declaration | undefined {
  const announces =
    cursor.peek(2).text === ';' ||
    (/^(class|enum|struct|union)$/.test(cursor.peek(1).text) && cursor.peek(3).text === ';');
  if (cursor.keyword === 'typedef' && announces) {
    cursor.skipStatement();
    return undefined;
  }
  const declaration = { ...parseHead(cursor), declarators: parseDeclarators(cursor) };
  cursor.expect(';');
  return declaration;
}

/**
 * Declarations between commas, as in the header of a module. A name without a head of its own joins the declaration before it.
 * `parseOne` gets each head, and the declaration before it.
 */
export function parseDeclarationList(
  cursor: Cursor,
  parseOne: (previous: Declaration | undefined) => Declaration,
): Declaration[] {
  const declarations: Declaration[] = [];
  do {
    // Old tools let the list end in a comma.
    if (cursor.text === ')') break;
    const previous = declarations.at(-1);
    if (previous && cursor.isName() && !isNamedType(cursor)) {
      declarations.push({ ...previous, comments: undefined, declarators: [parseDeclarator(cursor)] });
    } else declarations.push(parseOne(previous));
  } while (cursor.accept(','));
  return declarations;
}

/** `import` or `export`, up to the `;`. */
export function parseImports(cursor: Cursor): Import[] {
  const exported = cursor.next().text === 'export';
  // A function that is exported to another language.
  if (cursor.token.kind === 'string') {
    cursor.skipStatement();
    return [];
  }
  const imports = cursor.list((): Import => {
    const { at } = cursor;
    const packageName = exported && cursor.accept('*') ? '*' : cursor.name('the name of a package');
    cursor.expect('::');
    return { kind: 'import', at, packageName, name: cursor.accept('*') ? undefined : cursor.name(), exported };
  });
  cursor.expect(';');
  return imports;
}
