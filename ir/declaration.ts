/** What an author says about a signal, beside its type. */
import type { Bits } from './bits.js';
import type { Fallback } from './cells.js';
import type { LintSetting } from './lints.js';
import type { SourceLocation } from './location.js';
import type { RtlSyncSignal } from './signal.js';

export type Direction = 'input' | 'output' | 'inout';

export type AttributeValue = string | number | boolean;
export type Attributes = ReadonlyMap<string, AttributeValue>;

export const noAttributes: Attributes = new Map();

/** Whether the attributes ask that their owner be left in the design. */
export function isKept(attributes: Attributes, key = 'keep'): boolean {
  const keep = attributes.get(key);
  return Boolean(keep) && !/^(0+|false|no)$/i.test(String(keep));
}

/** Names for the values of a signal, such as the states of a state machine. Signals of one kind share one table. */
export interface Symbols {
  readonly name: string;
  readonly members: ReadonlyMap<bigint, string>;
}

/** What is said about a declared signal. Computed signals and constants share one empty record, which keeps them small. */
export interface Declaration {
  name: string;
  invented: boolean;
  direction?: Direction;
  defVal?: Bits;
  latch: boolean;
  /** The wire only lends its name to its value, which readers use directly. It stays while that value is in use. */
  label: boolean;
  bus: boolean;
  pull?: 'up' | 'down';
  doc?: string;
  attributes: Attributes;
  lints?: readonly LintSetting[];
  symbols?: Symbols;
  /** Set on a field or element: the name of the struct or array that the author declared. */
  leafOf?: string;
  location?: SourceLocation;
  /** Set on the `next` of a register. */
  register?: RtlSyncSignal;
  /** Set on a piece that was cut from a vector: that vector's name and the piece's lowest bit. */
  pieceOf?: { readonly name: string; readonly offset: number };
  fallback?: Fallback;
}

export function newDeclaration(name: string, invented: boolean, location?: SourceLocation): Declaration {
  return {
    name,
    invented,
    direction: undefined,
    defVal: undefined,
    latch: false,
    label: false,
    bus: false,
    pull: undefined,
    doc: undefined,
    attributes: noAttributes,
    lints: undefined,
    symbols: undefined,
    leafOf: undefined,
    location,
    register: undefined,
    pieceOf: undefined,
    fallback: undefined,
  };
}
