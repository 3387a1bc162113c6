/** Parses a whole file into modules, interfaces and packages. */
import { Fault, faultFrom } from '../text/faults.js';
import type { Token } from '../text/lexer.js';
import type { Sources } from '../text/sources.js';
import { annotated, pragmasSince } from './annotations.js';
import { Cursor } from './cursor.js';
import { parseAttributes, parseParenthesised, parsePostfix } from './expressions.js';
import { parseItems } from './items.js';
import { systemVerilogKeywords, verilogKeywords } from './keywords.js';
import type { Attributes, Declaration, Item, PortSyntax, Settings, SourceTree, Unit } from './tree.js';
import {
  isDeclarationKeyword,
  isNamedType,
  parseDeclarationList,
  parseDeclarator,
  parseHead,
  parseImports,
} from './types.js';

export const defaultSettings: Settings = { netType: 'wire' };

function parseParameters(cursor: Cursor): Declaration[] {
  cursor.expect('(');
  const declarations = parseDeclarationList(cursor, (previous) =>
    annotated(cursor, (): Declaration => {
      const stated = cursor.keyword === 'parameter' || cursor.keyword === 'localparam';
      const head = parseHead(cursor);
      return {
        ...head,
        role: stated ? head.role : (previous?.role ?? 'parameter'),
        declarators: [parseDeclarator(cursor)],
      };
    }),
  );
  cursor.expect(')');
  return declarations;
}

function parsePortDeclaration(cursor: Cursor, previous: Declaration | undefined): Declaration {
  const { at } = cursor;
  const anyInterface = cursor.acceptKeyword('interface') !== undefined;
  if (anyInterface || (cursor.isName() && cursor.peek(1).text === '.' && cursor.isName(3))) {
    const name = anyInterface ? undefined : cursor.name();
    const modport = cursor.accept('.') ? cursor.name() : undefined;
    return {
      kind: 'declaration',
      at,
      role: 'data',
      interface: { name, modport },
      declarators: [parseDeclarator(cursor)],
    };
  }
  const head = parseHead(cursor);
  // If a named type turns out to be an interface, elaboration ignores the direction.
  return {
    ...head,
    direction: head.direction ?? previous?.direction ?? 'inout',
    declarators: [parseDeclarator(cursor)],
  };
}

/** A port in the old style, whose declaration follows in the body. */
function parsePortReference(cursor: Cursor): PortSyntax {
  const { at, text } = cursor;
  if (text === ',' || text === ')') return { at };
  if (!cursor.accept('.')) {
    const signals = parsePostfix(cursor);
    return signals.kind === 'name' ? { at, name: signals.name } : { at, signals };
  }
  const name = cursor.name();
  const signals = parseParenthesised(cursor);
  return signals.kind === 'name' && signals.name === name ? { at, name } : { at, name, signals };
}

function parsePorts(cursor: Cursor, items: Item[]): PortSyntax[] {
  if (!cursor.accept('(')) return [];
  const start = cursor.index;
  parseAttributes(cursor);
  const declared = isDeclarationKeyword(cursor) || isNamedType(cursor) || cursor.keyword === 'interface';
  cursor.index = start;
  let ports: PortSyntax[];
  if (declared) {
    const declarations = parseDeclarationList(cursor, (previous) =>
      annotated(cursor, () => parsePortDeclaration(cursor, previous), Boolean),
    );
    for (const declaration of declarations) items.push(declaration);
    ports = declarations.map(({ declarators: [{ at, name }] }) => ({ at, name }));
  } else ports = cursor.list(() => parsePortReference(cursor));
  cursor.expect(')');
  const last = ports.at(-1);
  return last && last.name === undefined && !last.signals ? ports.slice(0, -1) : ports;
}

function parseUnit(cursor: Cursor, settings: Settings): Unit {
  const start = cursor.index;
  const { text } = cursor.next();
  const kind = text === 'interface' || text === 'package' ? text : 'module';
  const automatic = cursor.acceptKeyword('automatic', 'static') === 'automatic';
  const { at } = cursor;
  const name = cursor.name(`the name of the ${kind}`);
  const outer = cursor.faults;
  const faults: Fault[] = [];
  const children = new Set<string>();
  Object.assign(cursor, { faults, children });
  const items: Item[] = [];
  let ports: PortSyntax[] = [];
  let attributes: Attributes = [];
  try {
    cursor.recovering(() => {
      while (cursor.keyword === 'import') items.push(...parseImports(cursor));
      if (cursor.accept('#')) items.push(...parseParameters(cursor));
      ports = parsePorts(cursor, items);
      const end = Math.max(start, cursor.index - 1);
      cursor.expect(';');
      attributes = pragmasSince(cursor, end);
    });
    cursor.until(`end${kind}`, () => parseItems(cursor, items, kind === 'package' ? 'outside' : 'module'));
    cursor.endLabel();
  } catch (error) {
    const fault = faultFrom(error, cursor.at);
    if (fault.code === 'limit') throw fault;
    if (faults.at(-1)?.at !== fault.at) faults.push(fault);
  } finally {
    cursor.faults = outer;
  }
  return { kind, at, name, settings, automatic, ports, items, faults, children, attributes };
}

/** A user-defined primitive is an error only where it is instantiated. */
function parsePrimitive(cursor: Cursor, settings: Settings): Unit {
  const { at, text: name } = cursor.peek(1);
  cursor.skipBlock('endprimitive');
  const faults = [new Fault(at, 'unsupported', 'rtlc does not support user-defined primitives')];
  const attributes = [{ at, name: 'blackbox' }];
  return {
    kind: 'module',
    at,
    name,
    settings,
    automatic: false,
    ports: [],
    items: [],
    faults,
    children: new Set(),
    attributes,
  };
}

function parseSetting(cursor: Cursor, settings: Settings): Settings {
  const { text } = cursor.next();
  if (text === '`resetall') return defaultSettings;
  if (text === '`nounconnected_drive') return { ...settings, unconnectedDrive: undefined };
  if (text === '`default_nettype') return { ...settings, netType: cursor.next().text };
  if (text === '`unconnected_drive') return { ...settings, unconnectedDrive: cursor.next().text };
  let timescale = '';
  while (!cursor.atEnd && /^([\d.]*[munpf]?s|\d+|\/)$/.test(cursor.text)) timescale += cursor.next().text;
  return { ...settings, timescale };
}

function parseWith(cursor: Cursor, before: Settings): { tree: SourceTree; settings: Settings } {
  const units: Unit[] = [];
  const items: Item[] = [];
  let settings = before;
  while (!cursor.atEnd) {
    cursor.recovering(() => {
      const start = cursor.index;
      parseAttributes(cursor);
      const { keyword = '', text } = cursor;
      const isUnit = /^((macro)?module|interface|package)$/.test(keyword) && cursor.peek(1).text !== 'class';
      if (text === 'primitive') units.push(parsePrimitive(cursor, settings));
      else if (cursor.token.kind === 'directive') settings = parseSetting(cursor, settings);
      else if (isUnit) {
        cursor.index = start;
        units.push(annotated(cursor, () => parseUnit(cursor, settings)));
      } else {
        const found: Item[] = [];
        parseItems(cursor, found, 'outside');
        const stray = found.find(({ kind }) => !/^(declaration|import|subroutine|skipped|unsupported)$/.test(kind));
        if (stray) cursor.faults.push(new Fault(stray.at, 'syntax', 'this can only stand inside a module'));
        else items.push(...found);
      }
    });
  }
  const header = cursor.tokens[0].comments?.map(({ text }) => text) ?? [];
  return { tree: { header, units, items, faults: cursor.faults }, settings };
}

function faultsIn({ faults, units }: SourceTree): Fault[] {
  return [...faults, ...units.flatMap((unit) => unit.faults)].filter(({ code }) => code === 'syntax');
}

/**
 * Parses a file as SystemVerilog. If that fails and the file may be Verilog, it is parsed again with fewer keywords, since old
 * code has signals with names such as `bit` or `do`. Returns the settings that hold at its end too.
 */
export function parseFile(
  tokens: readonly Token[],
  sources: Sources,
  settings: Settings,
  mayBeVerilog: boolean,
): { tree: SourceTree; settings: Settings } {
  const modern = parseWith(new Cursor(tokens, systemVerilogKeywords, sources), settings);
  const faults = faultsIn(modern.tree);
  if (!mayBeVerilog || faults.length === 0) return modern;
  const classic = parseWith(new Cursor(tokens, verilogKeywords, sources), settings);
  // A word that only SystemVerilog has in this place shows which language the author meant.
  const meansModern = tokens.some(({ text }) => /^(always_(comb|ff|latch)|typedef|end(package|interface))$/.test(text));
  return !meansModern && faultsIn(classic.tree).length < faults.length ? classic : modern;
}
