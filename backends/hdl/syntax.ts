/**
 * The syntax tree that the lowering builds and the printers turn into text. All names are legal and all widths exact.
 */
import type { Bits } from '../../ir/core/bits.js';
import type { Edge, Parameter } from '../../ir/core/cells.js';
import type { Attributes, Direction } from '../../ir/core/declaration.js';
import type { OperatorName } from '../../ir/core/operators.js';
import type { Type } from '../../ir/core/types.js';

/** Text for a comment, a line each. It is the user's text: pass it through `Writer.comment`. */
export type Comment = readonly string[];

/** A port or a declared signal. It is at least one bit wide. */
export interface Net {
  name: string;
  readonly type: Type;
  direction?: Direction;
  /** What gives the net its value. A register that is never loaded counts as driven by a process. */
  driver: 'outside' | 'assignment' | 'process' | 'instance' | 'bus';
  /** The value at power-up. */
  initial?: Expression;
  readonly pull?: 'up' | 'down';
  readonly comment: Comment;
  readonly attributes: Attributes;
}

/** A named constant, such as a state. */
export interface NamedConstant {
  name: string;
  readonly type: Type;
  readonly bits: Bits;
}

export interface MemoryArray {
  name: string;
  /** Free names for the array's type and for a loop over its words. */
  typeName: string;
  indexName: string;
  readonly type: Type;
  readonly depth: number;
  readonly readOnly: boolean;
  /** The words at power-up that differ from `fill`, by rising address. */
  readonly words: readonly (readonly [address: number, value: Expression])[];
  /** What all other words hold at power-up, unless they are `x`. */
  readonly fill?: Expression;
  readonly comment: Comment;
  readonly attributes: Attributes;
}

/** Its depth is bounded, so printers may recurse. */
export type Expression = NetValue | Constant | Word | Operation;

export interface NetValue {
  readonly kind: 'net';
  readonly type: Type;
  readonly net: Net;
}

export interface Constant {
  readonly kind: 'constant';
  readonly type: Type;
  readonly bits: Bits;
  readonly symbol?: NamedConstant;
}

/** A word of a memory. The one operand is its address. */
export interface Word {
  readonly kind: 'word';
  readonly type: Type;
  readonly memory: MemoryArray;
  readonly operands: readonly Expression[];
}

/**
 * An operator of the IR. Where the IR defines the result of a `part` out of range as 0, the lowering has put a guard
 * around the operation. The same holds for a division by zero, unless the dialect has `dividesByZero`.
 */
export interface Operation {
  readonly kind: 'operation';
  readonly type: Type;
  readonly op: OperatorName;
  readonly operands: readonly Expression[];
  readonly offset: number;
}

/** A statement inside a process. */
export type Step = Store | Conditional | Selection;

/** Writes `value` to a net or a memory word, from bit `offset` or `index` up. It always lies within the target. */
export interface Store {
  readonly kind: 'store';
  readonly target: NetValue | Word;
  readonly offset: number;
  readonly index?: Expression;
  readonly value: Expression;
}

export interface Arm {
  readonly condition: Expression;
  readonly body: readonly Step[];
}

export interface Conditional {
  readonly kind: 'if';
  readonly arms: readonly Arm[];
  readonly otherwise: readonly Step[];
}

/** No value matches two labels. An `x` in a label matches either bit, and occurs only if the dialect has wildcards. */
export interface Selection {
  readonly kind: 'case';
  readonly subject: Expression;
  readonly cases: readonly { readonly labels: readonly Constant[]; readonly body: readonly Step[] }[];
  readonly otherwise: readonly Step[];
  /** The labels that `otherwise` stands for, where the cases were exhaustive. */
  readonly otherwiseLabels: readonly Constant[];
}

/** A continuous assignment to a whole net. */
export interface Continuous {
  readonly target: Net;
  value: Expression;
  /** Whether an earlier assignment, or this one, reads the target. */
  readEarlier: boolean;
  /** The value is a bus, and the target must copy its floating and weak levels too. */
  readonly keepsLevels?: boolean;
}

export interface BusDriver {
  readonly target: Net;
  readonly offset: number;
  readonly value: Expression;
  readonly enable: Expression;
}

/** A net or one bit of one, and the level or edge of it that counts. */
export interface Trigger {
  readonly signal: Expression;
  readonly edge: Edge;
}

export interface ClockedBlock {
  readonly clock: Trigger;
  /** Asynchronous resets by priority. A rising trigger is active high. */
  readonly resets: readonly { readonly trigger: Trigger; readonly body: readonly Step[] }[];
  readonly body: readonly Step[];
}

export type HdlProcess = { name: string; readonly comment: Comment } & (
  | { readonly kind: 'combinational' | 'latch'; readonly body: readonly Step[] }
  /** Only a memory that is written on several clocks has several blocks. */
  | { readonly kind: 'clocked'; readonly blocks: readonly ClockedBlock[] }
);

export interface PortBinding {
  readonly port: Net;
  /** Missing for an open port. For any port but an input it is a net or a slice of one. */
  readonly actual?: Expression;
  /** In place of `actual`, one signal for each bit from bit 0, where joining them first would delay a clock. */
  readonly bits?: readonly Expression[];
}

export interface HdlInstance {
  name: string;
  readonly module: Interface;
  readonly bindings: readonly PortBinding[];
  /** By legal name. */
  readonly parameters: readonly (readonly [string, Parameter])[];
  readonly comment: Comment;
  readonly attributes: Attributes;
}

export interface HdlAssertion {
  readonly condition: Expression;
  readonly clock?: Trigger;
  readonly message: string;
}

/** What an instance needs to know of its module. */
export interface Interface {
  readonly name: string;
  readonly ports: readonly Net[];
  readonly blackBox: boolean;
}

export interface HdlModule extends Interface {
  readonly comment: Comment;
  readonly attributes: Attributes;
  readonly constants: readonly NamedConstant[];
  /** All but the ports. */
  readonly nets: readonly Net[];
  readonly memories: readonly MemoryArray[];
  /** Each comes after those that it reads, as far as loops allow. */
  readonly assignments: readonly Continuous[];
  readonly busDrivers: readonly BusDriver[];
  readonly instances: readonly HdlInstance[];
  readonly processes: readonly HdlProcess[];
  readonly assertions: readonly HdlAssertion[];
}
