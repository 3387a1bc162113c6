/** The properties of a declared signal other than its type, such as its name, direction and attributes. */

import type { LintSetting } from '../lints/reporter.js';
import type { RtlSyncSignal } from '../signal.js';
import type { SourceLocation } from '../support/location.js';
import type { Bits } from './bits.js';
import type { Fallback } from './cells.js';

export type Direction = 'input' | 'output' | 'inout';

export type AttributeValue = string | number | boolean;
export type Attributes = ReadonlyMap<string, AttributeValue>;

export const noAttributes: Attributes = new Map();

/** On a one-bit port of a black box, this attribute says that the port is a vector. Yosys uses the same name. */
export const singleBitVector = 'single_bit_vector';

/**
 * The marks: the attributes by which synthesis tools are told to leave something in the design. Any letter case counts.
 * Intel's and Synopsys's tools apply those with `registers` to every register of a module that carries them.
 */
const marks: ReadonlyMap<string, 'owner' | 'registers'> = new Map([
  ['keep', 'owner'],
  ['keep_hierarchy', 'owner'],
  ['dont_touch', 'owner'],
  ['mark_debug', 'owner'],
  ['syn_keep', 'owner'],
  ['preserve', 'registers'],
  ['noprune', 'registers'],
  ['syn_preserve', 'registers'],
  ['syn_noprune', 'registers'],
]);

export const markNames: readonly string[] = [...marks.keys()];

/** Whether one attribute marks its owner to stay. It is `undefined` if the key is not the name of a mark. */
export function readMark(key: string, value: AttributeValue): boolean | undefined {
  if (!marks.has(key.toLowerCase())) return undefined;
  return Boolean(value) && !/^(0*|false|no|off)$/i.test(String(value).trim());
}

/** Whether the attributes ask that their owner be left in the design as it is. */
export function isKept(attributes: Attributes): boolean {
  for (const [key, value] of attributes) if (readMark(key, value)) return true;
  return false;
}

/** Just the attributes that mark their owner to stay. */
export function marksIn(attributes: Attributes): Attributes {
  return new Map([...attributes].filter(([key, value]) => readMark(key, value)));
}

/** Whether the attributes of a module ask that all its registers stay. */
export function keepsRegisters(attributes: Attributes): boolean {
  return [...marksIn(attributes).keys()].some((key) => marks.get(key.toLowerCase()) === 'registers');
}

/** Names for the values of a signal, such as the states of a state machine. Signals of one kind share one table. */
export interface Symbols {
  readonly name: string;
  readonly members: ReadonlyMap<bigint, string>;
}

/** The properties of a declared signal. Computed signals and constants share one empty record, to save memory. */
export interface Declaration {
  name: string;
  invented: boolean;
  direction?: Direction;
  defVal?: Bits;
  latch: boolean;
  /** The wire only gives a name to its value, and readers use that value directly. It stays while the value is used. */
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
