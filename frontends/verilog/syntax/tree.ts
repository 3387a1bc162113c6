/** The syntax tree: the source as it was written, with no name looked up and no width known. */
import type { Bits } from '../../../ir/core/bits.js';
import type { Fault } from '../text/faults.js';
import type { Position } from '../text/sources.js';

/** A node that stands at a place in the source. */
type At<T> = T & { readonly at: Position };

/** Valid code that is no hardware. It is an error only if it is elaborated. */
export type Unsupported = At<{ readonly kind: 'unsupported'; readonly construct: string }>;

export interface Literal {
  /** An unsized literal has at least 32 bits. */
  readonly width: number;
  readonly sized: boolean;
  readonly signed: boolean;
  /** A `z` counts as unknown here. */
  readonly bits: Bits;
  /** A 1 for each bit that is `z`. */
  readonly floating: bigint;
  readonly radix: 2 | 8 | 10 | 16;
}

export type Expression =
  | Unsupported
  | At<
      | { readonly kind: 'number'; readonly literal: Literal }
      | { readonly kind: 'fill'; readonly digit: string }
      | { readonly kind: 'real'; readonly value: number }
      | { readonly kind: 'string'; readonly bytes: readonly number[] }
      | { readonly kind: 'name'; readonly name: string; readonly packageName?: string }
      | { readonly kind: 'member'; readonly base: Expression; readonly name: string }
      | { readonly kind: 'index'; readonly base: Expression; readonly index: Expression }
      | ({ readonly kind: 'range'; readonly base: Expression; readonly mode: ':' | '+:' | '-:' } & Range)
      | {
          readonly kind: 'unary';
          readonly operator: string;
          readonly operand: Expression;
          readonly attributes?: Attributes;
        }
      /** Operators of one precedence, from left to right. It is flat, so that its length never becomes depth. */
      | {
          readonly kind: 'binary';
          readonly operands: readonly Expression[];
          readonly operators: readonly string[];
          readonly attributes?: Attributes;
        }
      /** A chain of `?:`, with one more value than conditions. */
      | {
          readonly kind: 'conditional';
          readonly conditions: readonly Expression[];
          readonly values: readonly Expression[];
        }
      | { readonly kind: 'concatenation'; readonly count?: Expression; readonly parts: readonly Expression[] }
      | {
          readonly kind: 'stream';
          readonly reversed: boolean;
          readonly size?: Expression;
          readonly parts: readonly Expression[];
        }
      | {
          readonly kind: 'pattern';
          readonly type?: Expression;
          readonly count?: Expression;
          readonly items: readonly PatternItem[];
        }
      | { readonly kind: 'inside'; readonly subject: Expression; readonly items: readonly SetItem[] }
      | { readonly kind: 'cast'; readonly target: Expression; readonly operand: Expression }
      | { readonly kind: 'call'; readonly callee: Expression; readonly arguments: readonly Argument[] }
      | { readonly kind: 'system'; readonly name: string; readonly arguments: readonly Argument[] }
      /** `operator` is the `+` of `+=` or `++`. With `postfix` the expression has the value from before. */
      | {
          readonly kind: 'assignment';
          readonly target: Expression;
          readonly operator?: string;
          readonly value: Expression;
          readonly postfix?: boolean;
        }
      | { readonly kind: 'type'; readonly type: DataType }
      /** The `$` that leaves one end of a range open. */
      | { readonly kind: 'unbounded' }
    >;

export type ExpressionOf<K extends Expression['kind']> = Extract<Expression, { readonly kind: K }>;

export interface Range {
  readonly left: Expression;
  readonly right: Expression;
}

/** A value, or with `right` all values from `left` to `right`. */
export type SetItem = { readonly left: Expression; readonly right?: Expression };
/** `[left:right]`, or `[size]`. */
export type Dimension = SetItem;

export interface PatternItem {
  readonly key?: Expression | 'default';
  readonly value: Expression;
}

/** An argument, parameter value or port connection. It has no `value` if it is left open. */
export type Argument = At<{ readonly name?: string; readonly value?: Expression }>;

export type DataType = At<
  { readonly signed?: boolean; readonly dimensions: readonly Dimension[] } & (
    | { readonly kind: 'implicit' }
    | { readonly kind: 'builtin'; readonly keyword: string }
    | { readonly kind: 'named'; readonly name: Expression }
    | { readonly kind: 'typeof'; readonly operand: Expression }
    | { readonly kind: 'enum'; readonly base?: DataType; readonly members: readonly EnumMember[] }
    | { readonly kind: 'struct' | 'union'; readonly packed: boolean; readonly members: readonly Declaration[] }
    | Unsupported
  )
>;

/** With `numbers` it stands for several members, such as `step0` to `step3`. */
export type EnumMember = At<{ readonly name: string; readonly numbers?: Dimension; readonly value?: Expression }> &
  Annotated;

export type Attributes = readonly At<{ readonly name: string; readonly value?: Expression }>[];

/** The author's comments on something: those above it, and the one at the end of its line. */
export interface Comments {
  readonly leading: readonly string[];
  readonly trailing?: string;
}

export interface Annotated {
  readonly attributes?: Attributes;
  readonly comments?: Comments;
}

export type Direction = 'input' | 'output' | 'inout' | 'ref';

export type Declarator = At<{
  readonly name: string;
  readonly dimensions: readonly Dimension[];
  readonly value?: Expression;
}>;

/** Variables, nets, ports or parameters of one type. */
export interface Declaration extends Annotated {
  readonly kind: 'declaration';
  readonly at: Position;
  readonly role: 'data' | 'parameter' | 'localparam' | 'typedef' | 'genvar';
  readonly direction?: Direction;
  /** Such as `wire` or `tri1`. */
  readonly netType?: string;
  readonly isVariable?: boolean;
  readonly lifetime?: string;
  readonly strengths?: readonly string[];
  /** Missing for a parameter that is a type, and for a port that is an interface. */
  readonly type?: DataType;
  /** For a port. It has no `name` if any interface will do. */
  readonly interface?: { readonly name?: string; readonly modport?: string };
  readonly declarators: readonly Declarator[];
}

export type Import = At<{
  readonly kind: 'import';
  readonly packageName: string;
  readonly name?: string;
  readonly exported: boolean;
}>;

export type Event = At<{
  readonly edge?: 'posedge' | 'negedge' | 'edge';
  readonly signal: Expression;
  readonly guard?: Expression;
}>;

export interface Branch<Body> {
  readonly condition: Expression;
  readonly body: Body;
}

export interface CaseItem<Body> {
  /** Empty for the `default`. */
  readonly labels: readonly SetItem[];
  readonly comments?: Comments;
  readonly body: Body;
}

export interface Block {
  readonly kind: 'block';
  readonly name?: string;
  readonly declarations: readonly (Declaration | Import)[];
  readonly body: readonly Statement[];
}

export type Statement = Annotated &
  (
    | Unsupported
    | At<
        | Block
        /** The place at which a block's automatic variables get their first values. */
        | { readonly kind: 'declare'; readonly declaration: Declaration }
        | { readonly kind: 'expression'; readonly expression: Expression }
        | { readonly kind: 'nonblocking'; readonly target: Expression; readonly value: Expression }
        | {
            readonly kind: 'if';
            /** `unique` or `priority` promises that some branch is taken. */
            readonly complete: boolean;
            readonly branches: readonly Branch<Statement>[];
            readonly otherwise?: Statement;
          }
        | {
            readonly kind: 'case';
            readonly match: 'case' | 'casez' | 'casex' | 'inside';
            /** `unique`, `priority` or `full_case` promises that some item matches. */
            readonly complete: boolean;
            readonly subject: Expression;
            readonly items: readonly CaseItem<Statement>[];
          }
        /** `for`, `while`, `do` and `forever`. */
        | {
            readonly kind: 'loop';
            readonly start: readonly (Declaration | Statement)[];
            readonly condition?: Expression;
            readonly testsFirst: boolean;
            readonly steps: readonly Statement[];
            readonly body: Statement;
          }
        | { readonly kind: 'repeat'; readonly count: Expression; readonly body: Statement }
        | {
            readonly kind: 'foreach';
            readonly array: Expression;
            readonly indices: readonly (string | undefined)[];
            readonly body: Statement;
          }
        | { readonly kind: 'break' | 'continue' | 'return'; readonly value?: Expression }
        | { readonly kind: 'disable'; readonly name: Expression }
        /** It has no `events` for `@*`. */
        | { readonly kind: 'wait'; readonly events?: readonly Event[]; readonly body: Statement }
        | { readonly kind: 'delay'; readonly body: Statement }
        | Assertion
      >
  );

export type StatementOf<K extends Statement['kind']> = Extract<Statement, { readonly kind: K }>;

export interface Assertion {
  readonly kind: 'assertion';
  /** `assert`, `assume`, `cover`, `restrict` or `expect`. */
  readonly keyword: string;
}

export interface Subroutine {
  readonly kind: 'subroutine';
  readonly name: string;
  /** Missing for a task and for a `void` function. */
  readonly result?: DataType;
  readonly automatic: boolean;
  /** The arguments are among these, with a direction. */
  readonly declarations: readonly (Declaration | Import)[];
  readonly body: readonly Statement[];
  /** Outside a module, these count only if the subroutine is called. */
  readonly faults: readonly Fault[];
}

export type InstanceSyntax = At<{
  /** A gate may have none. */
  readonly name?: string;
  readonly dimensions: readonly Dimension[];
  /** `.*` is a connection with the name `*`. */
  readonly connections: readonly Argument[];
}>;

export type GenerateBlock = At<{
  readonly name?: string;
  readonly bracketed: boolean;
  readonly items: readonly Item[];
}>;

/** It has a `value` in the form `.name(value)`. */
export type ModportMember = At<{ readonly name: string; readonly direction: Direction; readonly value?: Expression }>;

export type SkippedConstruct = 'class' | 'covergroup' | 'checker' | 'let' | 'DPI';

export type Item = Annotated &
  (
    | Declaration
    | Import
    | Unsupported
    | At<
        | Subroutine
        | Assertion
        | {
            readonly kind: 'assign';
            readonly strengths?: readonly string[];
            readonly assignments: readonly At<{ readonly target: Expression; readonly value: Expression }>[];
          }
        | { readonly kind: 'defparam'; readonly target: Expression; readonly value: Expression }
        | { readonly kind: 'process'; readonly keyword: string; readonly body: Statement }
        | {
            readonly kind: 'instances' | 'gates';
            readonly type: string;
            readonly strengths?: readonly string[];
            readonly parameters: readonly Argument[];
            readonly instances: readonly InstanceSyntax[];
          }
        /** A declaration that holds no hardware, such as a class. Only its name is kept. */
        | { readonly kind: 'skipped'; readonly construct: SkippedConstruct; readonly name: string }
        | { readonly kind: 'modport'; readonly name: string; readonly members: readonly ModportMember[] }
        /** `$error` and its kin, outside any process. */
        | { readonly kind: 'message'; readonly call: ExpressionOf<'system'> }
        | { readonly kind: 'generate block'; readonly block: GenerateBlock }
        | {
            readonly kind: 'generate if';
            readonly branches: readonly Branch<GenerateBlock>[];
            readonly otherwise?: GenerateBlock;
          }
        | {
            readonly kind: 'generate case';
            readonly subject: Expression;
            readonly items: readonly CaseItem<GenerateBlock>[];
          }
        | {
            readonly kind: 'generate loop';
            readonly variable: string;
            readonly start: Expression;
            readonly condition: Expression;
            readonly step: ExpressionOf<'assignment'>;
            readonly body: GenerateBlock;
          }
      >
  );

export type ItemOf<K extends Item['kind']> = Extract<Item, { readonly kind: K }>;

/** What the directives before a module have set. */
export interface Settings {
  readonly timescale?: string;
  /** The type of a net that is not declared, or `none`. */
  readonly netType: string;
  /** What an input reads that an instance leaves open. */
  readonly unconnectedDrive?: string;
}

/** A port in the header of a module. Its `signals` are other than its name only in a form such as `.bus({a, b})`. */
export type PortSyntax = At<{ readonly name?: string; readonly signals?: Expression }>;

export interface Unit extends Annotated {
  readonly kind: 'module' | 'interface' | 'package';
  readonly at: Position;
  readonly name: string;
  readonly settings: Settings;
  readonly automatic: boolean;
  readonly ports: readonly PortSyntax[];
  /** The declarations of the header come first. */
  readonly items: readonly Item[];
  /** These count only if the unit is used, so that a test bench beside the design does not stop it being read. */
  readonly faults: readonly Fault[];
  /** The names of the modules that it instantiates, in any branch. */
  readonly children: ReadonlySet<string>;
}

export interface SourceTree {
  /** The comments before the first token. */
  readonly header: readonly string[];
  readonly units: readonly Unit[];
  /** What stands outside any unit. */
  readonly items: readonly Item[];
  readonly faults: readonly Fault[];
}
