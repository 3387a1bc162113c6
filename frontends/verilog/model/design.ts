/** An elaborated design: each module once for each set of parameters, with its generate blocks and interfaces spread out. */
import type { Parameter } from '../../../ir/core/cells.js';
import type { Attributes, Direction } from '../../../ir/core/declaration.js';
import type { Comments } from '../syntax/tree.js';
import type { Position } from '../text/sources.js';
import type { Expression, ExpressionOf, Statement, Variable } from './tree.js';
import type { Type } from './types.js';

export interface Port {
  readonly variable: Variable;
  readonly direction: Direction;
}

export interface Edge {
  readonly at: Position;
  readonly signal: Expression;
  readonly rising: boolean;
  /** Whether the body reads the signal, as it must for an asynchronous reset. */
  readonly isRead: boolean;
}

export type Process = { readonly at: Position; readonly comments?: Comments; readonly body: Statement } & (
  | { readonly kind: 'initial' }
  | { readonly kind: 'combinational' }
  /** One edge is the clock, and the others are asynchronous resets. Those that the body reads come first. */
  | { readonly kind: 'clocked'; readonly edges: readonly Edge[] }
);

export interface ContinuousAssignment {
  readonly kind: 'continuous';
  readonly at: Position;
  readonly comments?: Comments;
  readonly target: Expression;
  readonly value: Expression;
  /** It gives way to any other driver, as a pull-up does. */
  readonly weak?: boolean;
}

export interface Connection {
  readonly at: Position;
  readonly port: Port;
  /** For an input, it has the port's type. For any other port it can be assigned, unless an `inout` only reads it. */
  readonly actual: Expression;
}

interface AnyInstance {
  readonly at: Position;
  readonly name: string;
  readonly attributes: Attributes;
  readonly comments?: Comments;
  /** For a black box, those that the instance sets. */
  readonly parameters: ReadonlyMap<string, Parameter>;
}

export interface Instance extends AnyInstance {
  readonly kind: 'instance';
  readonly module: Module;
  readonly connections: Connection[];
}

/** An instance of a module that is not defined. Lowering works out the directions of its ports. */
export interface UnknownInstance extends AnyInstance {
  readonly kind: 'unknown';
  readonly type: string;
  readonly connections: ReadonlyMap<string, Expression>;
}

export type Part = Process | ContinuousAssignment | Instance | UnknownInstance;

export interface ModuleParameter {
  readonly name: string;
  /** A constant, or a type. */
  readonly value: ExpressionOf<'constant'> | Type;
}

export interface Module {
  /** As in the source. Several modules have it if their parameters differ. */
  readonly name: string;
  readonly at: Position;
  readonly blackBox: boolean;
  readonly attributes: Attributes;
  /** The comments at the top of its file. */
  readonly header: readonly string[];
  readonly comments?: Comments;
  readonly timescale?: string;
  /** Those that can be overridden, with the values that are used. */
  readonly parameters: readonly ModuleParameter[];
  /** Whether some instance sets none of them. */
  usesDefaults: boolean;
  readonly ports: Port[];
  /** The ports too. */
  readonly variables: Variable[];
  /** The values in declarations of variables. */
  readonly initialisers: Statement[];
  readonly parts: Part[];
}
