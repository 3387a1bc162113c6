/**
 * Elaborated code. Every name is resolved, and every width, sign and conversion is explicit, so that running it or turning it
 * into hardware needs no rule of the language.
 */
import type { Attributes, Direction } from '../../../ir/core/declaration.js';
import type { Comments } from '../syntax/tree.js';
import type { Position } from '../text/sources.js';
import type { Type } from './types.js';
import type { Value } from './values.js';

/** How the code of a module uses a variable. It decides between a wire, a register and a memory. */
export interface Usage {
  read: boolean;
  /** The number of processes, assignments and ports that write it, `initial` blocks aside. */
  writers: number;
  /** An `always` block writes it. */
  procedural: boolean;
  clocked: boolean;
  /** It counts the turns of a loop. */
  counter: boolean;
  /** An array is used in a way that no memory allows. */
  needsRegisters: boolean;
  /** An array is marked `nomem2reg`, so it is a memory wherever it can be one. */
  prefersMemory: boolean;
  /** Some write to an array has an index that is a signal. */
  dynamicWrite: boolean;
  /** It can hold a `z`. Lowering finds this out. */
  floats: boolean;
}

/** A net or a variable. */
export interface Variable {
  /** Its path in its module, such as `lanes[1].count`. */
  readonly name: string;
  readonly at: Position;
  readonly type: Type;
  /** Missing for a variable. */
  readonly netType?: string;
  /** It lives only while its function or block runs. */
  readonly automatic?: boolean;
  /** Its name is not the author's. */
  readonly invented?: boolean;
  readonly attributes: Attributes;
  readonly comments?: Comments;
  readonly usage: Usage;
}

export function newUsage(): Usage {
  return {
    read: false,
    writers: 0,
    procedural: false,
    clocked: false,
    counter: false,
    needsRegisters: false,
    prefersMemory: false,
    dynamicWrite: false,
    floats: false,
  };
}

/** Takes `span` elements of `stride` bits from an array or vector of `count`. */
export interface Indexing {
  readonly index: Expression;
  /** The type that it selects from. */
  readonly array: Type;
  /** The index that selects from the least significant element up. */
  readonly zero: number;
  /** Whether a higher index selects lower bits. */
  readonly reversed: boolean;
  readonly stride: number;
  readonly count: number;
  readonly span: number;
}

/** A value, or with `high` all values from `low` to `high`. A range may be open at either end. */
export type Match = { readonly value: Expression } | { readonly low?: Expression; readonly high?: Expression };

/** Which bits of a label match any bit: none, its `z`, or its `z` and `x`. */
export type Wildcards = 'none' | 'z' | 'xz';

export type Expression = { readonly type: Type; readonly at: Position } & (
  | {
      readonly kind: 'constant';
      readonly value: Value;
      /** Of the parameter or enum member that the author wrote. */
      readonly name?: string;
      /** Those at the declaration of that name. */
      readonly comments?: Comments;
      readonly radix?: number;
      readonly isString?: boolean;
      /** Its highest bit fills any wider context, as in `'1` and `'bx`. */
      readonly fills?: boolean;
    }
  | { readonly kind: 'variable'; readonly variable: Variable }
  | { readonly kind: 'member'; readonly base: Expression; readonly offset: number }
  | ({ readonly kind: 'select'; readonly base: Expression } & Indexing)
  /** To another width, or between a real and an integer. `signed` says how the operand is read. */
  | { readonly kind: 'convert'; readonly operand: Expression; readonly signed: boolean }
  | { readonly kind: 'unary'; readonly operator: '-' | '~'; readonly operand: Expression }
  /** Gives one bit. `!` is `~|`. */
  | {
      readonly kind: 'reduce';
      readonly operator: '&' | '|' | '^';
      readonly inverted: boolean;
      readonly operand: Expression;
    }
  /** From left to right. The operands have the result's type, except the amount of a shift and an exponent. */
  | { readonly kind: 'binary'; readonly operands: readonly Expression[]; readonly operators: readonly string[] }
  /** Both sides have one type. */
  | { readonly kind: 'compare'; readonly operator: string; readonly left: Expression; readonly right: Expression }
  | { readonly kind: 'logical'; readonly operator: 'and' | 'or'; readonly operands: readonly Expression[] }
  | { readonly kind: 'conditional'; readonly conditions: readonly Expression[]; readonly values: readonly Expression[] }
  | { readonly kind: 'concatenation'; readonly parts: readonly Expression[]; readonly count: number }
  /** The operand's blocks of `size` bits in reverse order, counted from its least significant bit. */
  | { readonly kind: 'reverse'; readonly operand: Expression; readonly size: number }
  | { readonly kind: 'inside'; readonly subject: Expression; readonly items: readonly Match[] }
  | { readonly kind: 'call'; readonly subroutine: Subroutine; readonly arguments: readonly Actual[] }
  | { readonly kind: 'system'; readonly name: string; readonly operands: readonly Expression[] }
  | { readonly kind: 'assignment'; readonly target: Expression; readonly value: Expression; readonly postfix: boolean }
  /** The value of an operand that is marked to stay. */
  | { readonly kind: 'marked'; readonly operand: Expression; readonly attributes: Attributes }
);

export type ExpressionOf<K extends Expression['kind']> = Extract<Expression, { readonly kind: K }>;

/** What a call does for one argument: it sets the formal before, and copies it back afterwards. */
export interface Actual {
  readonly input?: Expression;
  readonly output?: { readonly target: Expression; readonly value: Expression };
}

/** What an `exit` leaves: a block, a loop, one turn of a loop, or a subroutine. */
export type Label = { readonly name?: string };

export interface Formal {
  readonly variable: Variable;
  readonly direction: Direction;
  /** Elaborates its default value. */
  readonly fallback?: () => Expression;
}

export interface Subroutine {
  readonly name: string;
  readonly formals: readonly Formal[];
  readonly result: Variable | undefined;
  readonly label: Label;
  /** It is elaborated when it is first needed, since it may call itself. */
  body(): Statement;
}

export interface CaseItem {
  readonly labels: readonly Match[];
  readonly comments?: Comments;
  readonly body: Statement;
}

export type Statement = { readonly at: Position; readonly comments?: Comments } & (
  | { readonly kind: 'assign'; readonly target: Expression; readonly value: Expression; readonly blocking: boolean }
  | { readonly kind: 'evaluate'; readonly expression: Expression }
  | { readonly kind: 'declare'; readonly variable: Variable; readonly value?: Expression }
  | { readonly kind: 'block'; readonly label?: Label; readonly body: readonly Statement[] }
  | {
      readonly kind: 'if';
      /** The author promises that some branch is taken. */
      readonly complete: boolean;
      readonly branches: readonly { readonly condition: Expression; readonly body: Statement }[];
      readonly otherwise?: Statement;
    }
  /** The subject and the labels have one type. */
  | {
      readonly kind: 'case';
      readonly complete: boolean;
      readonly wildcards: Wildcards;
      /** Whether the wildcards of a constant subject match any bit too. They do not in `case inside`. */
      readonly symmetric: boolean;
      readonly subject: Expression;
      readonly items: readonly CaseItem[];
      readonly otherwise?: Statement;
    }
  | {
      readonly kind: 'loop';
      readonly label: Label;
      readonly condition?: Expression;
      readonly testsFirst: boolean;
      readonly body: Statement;
      readonly steps: readonly Statement[];
    }
  | { readonly kind: 'exit'; readonly label: Label }
  /** `$readmemh` or `$readmemb`. */
  | {
      readonly kind: 'load';
      readonly radix: 2 | 16;
      readonly file: Expression;
      readonly target: Expression;
      readonly range: readonly Expression[];
    }
);

export type StatementOf<K extends Statement['kind']> = Extract<Statement, { readonly kind: K }>;

/** The variables that an assignment to this target writes. */
export function variablesIn(target: Expression): Variable[] {
  if (target.kind === 'concatenation') return target.parts.flatMap(variablesIn);
  if (target.kind === 'member' || target.kind === 'select') return variablesIn(target.base);
  return target.kind === 'variable' ? [target.variable] : [];
}
