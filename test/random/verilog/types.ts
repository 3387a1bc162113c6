/** Random data types, and their declarations. */
import type { Scope, Variable } from './scope.js';

export interface Range {
  readonly left: number;
  readonly right: number;
}

/** `text` declares it. For an unpacked array it declares an element. */
export type Type = { readonly text: string; readonly width: number } & (
  | { readonly kind: 'scalar' }
  | { readonly kind: 'vector'; readonly range: Range; readonly signed: boolean }
  | { readonly kind: 'packed' | 'unpacked'; readonly range: Range; readonly element: Type }
  | { readonly kind: 'struct' | 'union'; readonly members: readonly Variable[] }
  | { readonly kind: 'enum'; readonly names: readonly string[] }
);

const widths = [1, 2, 2, 3, 3, 4, 4, 5, 6, 7, 8, 8, 8, 9, 12, 16, 17, 31, 32];
const atoms = { byte: 8, shortint: 16, int: 32, longint: 64 };

export const lowOf = ({ left, right }: Range): number => Math.min(left, right);
export const highOf = ({ left, right }: Range): number => Math.max(left, right);
export const lengthOf = (range: Range): number => highOf(range) - lowOf(range) + 1;
const rangeText = ({ left, right }: Range): string => `[${left}:${right}]`;

export function randomWidth({ random, isWide }: Scope): number {
  return random.pick(isWide ? [...widths, 33, 33, 40, 64, 65, 65] : widths);
}

function randomRange({ random, dialect }: Scope, length: number): Range {
  const low = random.oneIn(3) ? random.between(dialect === 'full' ? 0 : -4, 9) : 0;
  const high = low + length - 1;
  return random.oneIn(4) ? { left: low, right: high } : { left: high, right: low };
}

/** Its text has no keyword, so it suits a net, a variable and a parameter. */
export function vectorType(scope: Scope, width = randomWidth(scope), signed = scope.random.below(5) < 2): Type {
  const sign = signed ? 'signed ' : '';
  if (width === 1 && scope.random.oneIn(2)) return { kind: 'scalar', text: sign.trim(), width };
  const range = randomRange(scope, width);
  return { kind: 'vector', text: `${sign}${rangeText(range)}`, width, range, signed };
}

export function withKeyword(keyword: string, type: Type): Type {
  return { ...type, text: `${keyword} ${type.text}`.trim() };
}

function atomType(text: string, width: number, signed = true): Type {
  return { kind: 'vector', text, width, range: { left: width - 1, right: 0 }, signed };
}

export const integerType = atomType('integer', 32);

/** A vector that a process can assign. */
export function registerType(scope: Scope, width?: number): Type {
  return withKeyword(scope.dialect === 'verilog' ? 'reg' : 'logic', vectorType(scope, width));
}

function packedArray(scope: Scope): Type {
  const { random } = scope;
  const width = random.between(2, 8);
  const inner = randomRange(scope, width);
  const range = randomRange(scope, random.between(2, 4));
  const element: Type = { kind: 'vector', text: `logic ${rangeText(inner)}`, width, range: inner, signed: false };
  const text = `logic ${rangeText(range)}${rangeText(inner)}`;
  return { kind: 'packed', text, width: width * lengthOf(range), range, element };
}

/** Any packed type of a variable. */
export function variableType(scope: Scope): Type {
  const { random, dialect, types } = scope;
  const isNew = dialect !== 'verilog';
  return random.weighted(
    [12, () => registerType(scope)],
    [1, () => integerType],
    [isNew && 1, () => withKeyword('bit', vectorType(scope))],
    [isNew && 1, () => atomType(...random.pick(Object.entries(atoms)))],
    [isNew && 1, () => atomType('int unsigned', 32, false)],
    [isNew && 3, () => packedArray(scope)],
    [types.length > 0 && 10, () => random.pick(types)],
  );
}

export function arrayOf(scope: Scope, element: Type): Type {
  const { random } = scope;
  const lengths = random.oneIn(3) ? random.several(2, 2, () => random.between(2, 3)) : [random.between(2, 8)];
  return lengths.reduce<Type>(
    (inner, length) => ({
      kind: 'unpacked',
      text: element.text,
      width: inner.width * length,
      range: randomRange(scope, length),
      element: inner,
    }),
    element,
  );
}

export function dimensionsOf(type: Type): Range[] {
  return type.kind === 'unpacked' ? [type.range, ...dimensionsOf(type.element)] : [];
}

export function elementOf(type: Type): Type {
  return type.kind === 'unpacked' ? elementOf(type.element) : type;
}

export function declaration({ name, type }: Variable): string {
  return `${type.text} ${name}${dimensionsOf(type).map(rangeText).join('')}`.trim();
}

function enumDefinition(scope: Scope, text: string): [Type, string] {
  const { random } = scope;
  const width = random.between(3, 5);
  const names = random.several(2, 4, () => random.name('E'));
  let value = -1;
  const members = names.map((name) => {
    const step = random.between(1, 2);
    value += step;
    return step === 1 ? name : `${name} = ${value}`;
  });
  return [{ kind: 'enum', text, width, names }, `enum logic [${width - 1}:0] {${members.join(', ')}}`];
}

function structDefinition(scope: Scope, text: string, kind: 'struct' | 'union'): [Type, string] {
  const { random, dialect, types } = scope;
  // Icarus ignores the sign of a member.
  const field = (width: number): Type =>
    withKeyword('logic', vectorType(scope, width, dialect === 'full' && random.oneIn(3)));
  const memberType = (): Type =>
    random.weighted(
      [4, () => field(random.between(1, 9))],
      [dialect === 'full' && 1, () => packedArray(scope)],
      [dialect === 'full' && types.length > 0 && 2, () => random.pick(types)],
    );
  const first = memberType();
  const rest = random.several(1, 3, () => (kind === 'union' ? field(first.width) : memberType()));
  const members = [first, ...rest].map((type) => ({ name: random.name('f'), type }));
  const width = kind === 'union' ? first.width : members.reduce((sum, { type }) => sum + type.width, 0);
  const sign = dialect === 'full' && random.oneIn(5) ? ' signed' : '';
  const body = members.map((member) => `${declaration(member)};`).join(' ');
  return [{ kind, text, width, members }, `${kind} packed${sign} { ${body} }`];
}

export function typedef(scope: Scope): { type: Type; line: string } {
  const name = `${scope.random.name('t')}_t`;
  const [type, definition] = scope.random.weighted(
    [4, () => structDefinition(scope, name, 'struct')],
    [1, () => structDefinition(scope, name, 'union')],
    [2, () => enumDefinition(scope, name)],
  );
  return { type, line: `typedef ${definition} ${name};` };
}
