/**
 * The types of rtlc's own JSON format, which `docs/formats.md` describes. Stored files must stay readable when the IR
 * changes, so nothing here refers to the IR's types, and no field changes its meaning within a version. A list or text
 * that is left out is empty, and a flag that is left out is false.
 */

export const formatName = 'rtlc';
export const formatVersion = 1;

/** `u8` or `s8`. */
export type JsonType = string;

/** `0x` and a digit for every four bits of the type, or `0b` and one of `0`, `1` and `x` for each bit. */
export type JsonBits = string;

/** The id of a signal, or a constant. */
export type JsonValue = string | { readonly type: JsonType; readonly bits: JsonBits };

export type JsonSource = readonly [indexInFiles: number, line: number, column: number];

/** Pairs, since an object would not keep the order of keys like `10`. */
export type JsonAttributes = readonly (readonly [name: string, value: string | number | boolean])[];

/** Something that others refer to by `id`. The id is unique in its list. If it is left out, `name` is the id. */
export interface JsonNamed {
  readonly id?: string;
  readonly name?: string;
}

interface Located {
  readonly source?: JsonSource;
}

export interface JsonLint {
  /** The name of a lint or group. One that the reader does not know has no effect. */
  readonly lint: string;
  readonly level: 'allow' | 'warn' | 'deny' | 'forbid';
  readonly reason?: string;
}

export interface JsonDescribed extends JsonNamed, Located {
  readonly doc?: string;
  readonly attributes?: JsonAttributes;
  readonly lints?: readonly JsonLint[];
}

export interface JsonDeclared extends JsonDescribed {
  readonly invented?: boolean;
  readonly hidden?: boolean;
  /** The id of a table in `enums`. */
  readonly enum?: string;
  readonly leafOf?: string;
  readonly pieceOf?: { readonly name: string; readonly offset: number };
  readonly init?: JsonBits;
}

export interface JsonWire extends JsonDeclared {
  readonly kind: 'wire';
  readonly type: JsonType;
  readonly port?: 'input' | 'output' | 'inout';
  readonly latch?: boolean;
  readonly label?: boolean;
  readonly bus?: boolean;
  readonly pull?: 'up' | 'down';
}

export interface JsonRegister extends JsonDeclared {
  readonly kind: 'register';
  readonly type: JsonType;
  readonly port?: 'output';
  /** The wire that it loads. */
  readonly next: JsonDeclared;
}

// biome-ignore format: one line for each family
export const operatorKinds = [
  'add', 'sub', 'mul', 'div', 'rem', 'neg',
  'and', 'or', 'xor', 'not', 'shl', 'shr',
  'eq', 'ne', 'lt', 'le',
  'reduceAnd', 'reduceOr', 'reduceXor',
  'mux', 'concat', 'replicate', 'slice', 'part', 'extend', 'cast',
] as const;

interface Partly {
  /** What the undefined case gives: `zero` when left out. */
  readonly undefinedAs?: 'zero' | 'x';
}

export interface JsonOperator extends Partly {
  readonly kind: (typeof operatorKinds)[number];
  readonly id: string;
  readonly type: JsonType;
  /** Signals among them stand earlier in the list. */
  readonly operands: readonly JsonValue[];
  readonly offset?: number;
  readonly visible?: boolean;
}

export type JsonSignal = JsonWire | JsonRegister | JsonOperator;

/** Words from `address` up, as the digits of {@link JsonBits} with a space between them. It has one of the two texts. */
export interface JsonRow {
  readonly address: number;
  readonly hex?: string;
  readonly binary?: string;
}

export interface JsonMemory extends JsonDescribed {
  readonly type: JsonType;
  readonly depth: number;
  readonly rows?: readonly JsonRow[];
}

export interface JsonClock {
  readonly signal: JsonValue;
  readonly edge: 'rising' | 'falling';
}

export interface JsonReset {
  readonly signal: JsonValue;
  readonly active: 'high' | 'low';
  readonly async?: boolean;
  /** In a flip-flop, and not in a process. */
  readonly bits?: JsonBits;
}

export type JsonParameter = { readonly name: string } & (
  | { readonly kind: 'string'; readonly value: string }
  | { readonly kind: 'boolean'; readonly value: boolean }
  | { readonly kind: 'integer' | 'real'; readonly value: number }
  | { readonly kind: 'bits'; readonly type: JsonType; readonly value: JsonBits }
);

export interface JsonInstance extends JsonNamed, Located {
  readonly kind: 'instance';
  /** The id of a module that stands earlier in the list. */
  readonly module: string;
  readonly connections?: readonly { readonly port: string; readonly signal: JsonValue; readonly offset?: number }[];
  readonly parameters?: readonly JsonParameter[];
  readonly attributes?: JsonAttributes;
}

interface MemoryPort extends Partly, Located {
  readonly memory: string;
  readonly address: JsonValue;
  readonly data: JsonValue;
}

export type JsonCell =
  | JsonInstance
  | {
      readonly kind: 'flipflop';
      readonly register: string;
      readonly clock: JsonClock;
      readonly resets?: readonly JsonReset[];
    }
  | { readonly kind: 'fallback'; readonly target: string; readonly value: JsonValue }
  | (MemoryPort & {
      readonly kind: 'read';
      /** A synchronous port has all three of these, and any other port none. */
      readonly clock?: JsonClock;
      readonly enable?: JsonValue;
      readonly collision?: 'old' | 'new';
    })
  | (MemoryPort & {
      readonly kind: 'write';
      readonly clock: JsonClock;
      readonly enable: JsonValue;
      readonly offset?: number;
    })
  | (Located & {
      readonly kind: 'tristate';
      readonly target: string;
      readonly offset?: number;
      readonly value: JsonValue;
      readonly enable: JsonValue;
    })
  | (Located & {
      readonly kind: 'assertion';
      readonly condition: JsonValue;
      readonly clock?: JsonClock;
      readonly message?: string;
    });

type Body = readonly JsonStatement[];

export type JsonStatement = Located &
  (
    | {
        readonly kind: 'assign';
        readonly target: string;
        readonly offset?: number;
        readonly index?: JsonValue;
        readonly value: JsonValue;
      }
    | {
        readonly kind: 'if';
        readonly branches: readonly { readonly condition: JsonValue; readonly body?: Body }[];
        readonly otherwise?: Body;
      }
    | {
        readonly kind: 'switch';
        readonly subject: JsonValue;
        /** A pattern has one of `0`, `1` and `?` for each bit of the subject. */
        readonly cases?: readonly { readonly patterns: readonly string[]; readonly body?: Body }[];
        readonly otherwise?: Body;
      }
    | {
        readonly kind: 'process';
        readonly name: string;
        readonly clock?: JsonClock;
        readonly resets?: readonly JsonReset[];
        readonly sensitivity?: readonly string[];
        readonly body?: Body;
      }
  );

export interface JsonModule extends JsonDescribed {
  readonly blackBox?: boolean;
  readonly imported?: boolean;
  /** By default the same as `imported`. */
  readonly needsRaising?: boolean;
  readonly signals?: readonly JsonSignal[];
  readonly memories?: readonly JsonMemory[];
  readonly cells?: readonly JsonCell[];
  readonly statements?: Body;
}

export interface JsonEnum extends JsonNamed {
  /** A value is `0x` and any number of digits. */
  readonly members?: readonly (readonly [name: string, value: string])[];
}

export interface JsonDesign {
  readonly format: typeof formatName;
  readonly version: typeof formatVersion;
  /** The id of a module. */
  readonly top: string;
  readonly files?: readonly string[];
  readonly enums?: readonly JsonEnum[];
  readonly modules: readonly JsonModule[];
}
