/**
 * The types of elaborated code. Every value is a row of bits: the left element of an array and the first member of a struct
 * are the most significant, packed or not, and a real is the 64 bits of its IEEE 754 form.
 */
import type { Bits } from '../../../ir/core/bits.js';
import type { Comments } from '../syntax/tree.js';

interface Common {
  readonly width: number;
  readonly signed: boolean;
  /** A two-state type starts at 0, and takes 0 for each `x` or `z`. */
  readonly fourState: boolean;
}

/** `[left:right]` as it was declared. */
export interface Bounds {
  readonly left: number;
  readonly right: number;
}

export interface ArrayType extends Common, Bounds {
  readonly kind: 'array';
  readonly packed: boolean;
  readonly element: Type;
}

export interface Member {
  readonly name: string;
  readonly type: Type;
  /** Of its lowest bit. */
  readonly offset: number;
}

export interface StructType extends Common {
  readonly kind: 'struct' | 'union';
  readonly packed: boolean;
  readonly members: readonly Member[];
}

export interface EnumType extends Common {
  readonly kind: 'enum';
  /** Of its `typedef`, if it has one. */
  readonly name: string | undefined;
  readonly base: Type;
  readonly members: { readonly name: string; readonly bits: Bits; readonly comments?: Comments }[];
}

export type Type = ArrayType | StructType | EnumType | (Common & { readonly kind: 'scalar' | 'real' });

export const logic: Type = { kind: 'scalar', width: 1, signed: false, fourState: true };
export const bit: Type = { kind: 'scalar', width: 1, signed: false, fourState: false };
export const real: Type = { kind: 'real', width: 64, signed: true, fourState: false };

export function lengthOf({ left, right }: Bounds): number {
  return Math.abs(left - right) + 1;
}

export function arrayOf(element: Type, { left, right }: Bounds, packed: boolean, signed = false): ArrayType {
  const width = element.width * lengthOf({ left, right });
  return { kind: 'array', packed, element, left, right, width, signed, fourState: element.fourState };
}

const commonVectors: Type[] = [];

/** `logic [width-1:0]`, which is the type of most results. It may have no bits, as an empty replication does. */
export function vector(width: number, signed = false): Type {
  const key = width * 2 + Number(signed);
  const type = commonVectors[key] ?? { ...arrayOf(logic, { left: width - 1, right: 0 }, true, signed), width };
  if (width <= 128) commonVectors[key] = type;
  return type;
}

export const integer: Type = vector(32, true);

export function isUnpacked(type: Type): boolean {
  return 'packed' in type && !type.packed;
}

/** Whether operators take the type as a number. */
export function isIntegral(type: Type): boolean {
  return type.kind !== 'real' && !isUnpacked(type);
}

/** The unpacked dimensions of a type from the left, and what the innermost one holds. */
export function unpackedParts(type: Type): { dimensions: ArrayType[]; element: Type } {
  const dimensions: ArrayType[] = [];
  let element = type;
  while (element.kind === 'array' && !element.packed) {
    dimensions.push(element);
    element = element.element;
  }
  return { dimensions, element };
}

/** The index of the element that is `position` elements above the least significant one. */
export function indexAt({ left, right }: Bounds, position: number): number {
  return left >= right ? right + position : right - position;
}

/** Equal for types that are the same in all that elaboration can ask of them. */
export function keyOf(type: Type): string {
  const head = `${type.kind}${type.signed ? 's' : ''}${type.fourState ? '4' : '2'}`;
  switch (type.kind) {
    case 'array':
      return `${head}${type.packed ? 'p' : 'u'}[${type.left}:${type.right}]${keyOf(type.element)}`;
    case 'struct':
    case 'union':
      return `${head}${type.packed ? 'p' : 'u'}{${type.members.map((each) => `${each.name}:${keyOf(each.type)}`)}}`;
    case 'enum':
      return `${head}${keyOf(type.base)}{${type.members.map(({ name, bits }) => `${name}=${bits.value}/${bits.unknown}`)}}`;
    case 'scalar':
    case 'real':
      return head;
  }
}

/** The type as an array. Any packed type is a vector of bits too. */
export function asArray(type: Type): ArrayType | undefined {
  if (type.kind === 'array') return type;
  if (type.kind === 'enum') return asArray(type.base);
  if (type.kind === 'real' || isUnpacked(type)) return undefined;
  return arrayOf({ ...logic, fourState: type.fourState }, { left: type.width - 1, right: 0 }, true);
}
