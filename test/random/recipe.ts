/**
 * A recipe describes a random design as plain data. When a test fails, fast-check shrinks the recipe, and every smaller
 * recipe must still be a valid design. So a number that selects from a list is taken modulo the length of the list, and
 * every value is converted to the type that is needed where it is used.
 */
import fc from 'fast-check';
import type { Type } from '../../index.js';

const unary = ['neg', 'not', 'asSigned', 'asUnsigned', 'reduceAnd', 'reduceOr', 'reduceXor'] as const;
const sizing = ['resize', 'slice', 'replicate'] as const;
const matched = ['add', 'sub', 'mul', 'div', 'rem', 'and', 'or', 'xor', 'eq', 'ne', 'lt', 'le', 'gt', 'ge'] as const;
const mixed = ['addFull', 'subFull', 'mulFull', 'shl', 'shr', 'rol', 'ror', 'concat', 'part'] as const;

export type Expression =
  /** `again` reuses an earlier expression. That makes shared logic, and equal operands for the rewrite rules. */
  | { op: 'signal' | 'again' | 'constant'; n: number }
  | { op: (typeof unary | typeof sizing)[number]; a: Expression; n: number }
  | { op: (typeof matched | typeof mixed)[number]; a: Expression; b: Expression; n: number }
  | { op: 'mux'; a: Expression; b: Expression; c: Expression }
  /** A condition too long for one line of HDL: `a` against many constants. */
  | { op: 'among'; a: Expression; n: number };

export type Statement =
  | { kind: 'whole' | 'slice' | 'pair'; target: number; n: number; value: Expression }
  | { kind: 'dynamic' | 'write'; target: number; n: number; value: Expression; index: Expression }
  | { kind: 'if'; floor: number; branches: { condition: Expression; body: Statement[] }[]; otherwise: Statement[] }
  | {
      kind: 'switch';
      floor: number;
      subject: Expression;
      cases: { labels: number[]; body: Statement[] }[];
      otherwise: Statement[];
    };

export interface Read {
  address: Expression;
  timing: 'async' | 'old' | 'new';
  /** Picks one of two clocks and one of its edges. */
  clock: number;
  enable: Expression | null;
}

interface Declared {
  name: string;
  type: Type;
  inner: boolean;
}

export interface Register extends Declared {
  kind: 'register';
  clock: number;
  value: Expression | null;
  defVal: number;
  resetVal: number | null;
  syncRst: Expression | null;
  async: 'none' | 'reset' | 'set' | 'both';
  activeLow: boolean;
  /** Later items read its `next`. */
  early: boolean;
}

/** A latch whose enable and data are computed from signals that change together. */
export interface DecodedLatch extends Declared {
  kind: 'decoded latch';
  /** Its logic may lie in other modules. */
  remote: boolean;
  n: number;
  arms: { condition: Expression; value: Expression }[];
}

/** A register whose clock or asynchronous reset is made by logic. */
export interface DerivedRegister extends Declared {
  kind: 'divided clock' | 'decoded clock' | 'gated clock' | 'decoded reset';
  n: number;
  control: Expression;
  value: Expression;
}

export interface Bus extends Declared {
  kind: 'bus';
  n: number;
  select: Expression;
  values: Expression[];
}

export type Item =
  | { kind: 'input'; name: string; type: Type }
  | { kind: 'expression'; name: string; inner: boolean; value: Expression }
  | ({ kind: 'wire' | 'latch'; value: Expression; n: number } & Declared)
  | Register
  | DecodedLatch
  | DerivedRegister
  | Bus
  /** A wire that latches, clocks and resets may be computed from. */
  | { kind: 'decoder'; name: string; inner: boolean; n: number; condition: Expression; value: Expression }
  | ({ kind: 'black box'; value: Expression; n: number } & Declared)
  | ({ kind: 'memory'; depth: number; n: number; reads: Read[] } & Declared)
  | { kind: 'instance'; name: string; module: number; clocks: number; inputs: Expression[] };

export interface ModuleRecipe {
  name: string;
  first: Type;
  items: Item[];
  statements: Statement[];
}

export interface Recipe {
  /** Each may instantiate those before it. */
  children: ModuleRecipe[];
  top: ModuleRecipe;
  /** Some constants, registers and memory words are `x`. */
  unknowns: boolean;
  /** The two clocks may have an edge at one instant, or be tied together at an instance. */
  coincident: boolean;
  /** Registers on derived clocks read other registers, which a VHDL simulation cannot get right. */
  crossing: boolean;
  /** Buses have pull-ups and pull-downs, which Yosys JSON cannot hold. */
  pulls: boolean;
  flow: 'optimised' | 'flattened' | 'plain';
  stimulus: number;
}

const awkwardNames = [
  ...['a', 'A', '_a', 'a_', 'a__b', 'a_next', 'a_1', 'a_sum', 'a b', 'a.b', 'a[0]', '$a', '\\a', '1', '2nd', 'é', '_'],
  ...['reg', 'wire', 'begin', 'logic', 'bit', 'signal', 'out', 'Entity', 'process', 'unsigned', 'resize', 'std_logic'],
  ...['rising_edge', 'work', 'ieee', 'rtl', 'i', 'CLK0', 'div_or_zero', '__proto__', 'constructor', 'a"\n*/'],
];

const weighted = <T>(...choices: [number, fc.Arbitrary<T>][]): fc.Arbitrary<T> =>
  fc.oneof({ withCrossShrink: true }, ...choices.map(([weight, arbitrary]) => ({ weight, arbitrary })));
const record = <T>(model: { [K in keyof T]: fc.Arbitrary<T[K]> }) => fc.record(model, { noNullPrototype: true });
const of = fc.constantFrom;
const list = <T>(each: fc.Arbitrary<T>, minLength: number, maxLength: number) =>
  fc.array(each, { minLength, maxLength, size: 'max' });
const seldom = <T>(each: fc.Arbitrary<T>) => weighted<T | null>([2, of(null)], [1, each]);
const rarely = of(false, false, false, true);
const n = fc.nat(9999);
const longNames = ['register_address', 'memory_controller_chip_select_configuration_register'];
const name = weighted([2, of('s')], [1, of(...longNames)], [3, of(...awkwardNames)]);

export const widths = [1, 2, 3, 4, 1, 2, 3, 4, 5, 7, 8, 8, 0, 13, 31, 32, 33, 63, 64, 65, 129];
const type = record({ width: of(...widths), signed: of(false, false, true) });

function expressionOf(depth: number): fc.Arbitrary<Expression> {
  const leaf = record({ op: of('signal', 'signal', 'signal', 'signal', 'again', 'constant'), n });
  if (depth === 0) return leaf;
  const a = expressionOf(depth - 1);
  return weighted<Expression>(
    [7, leaf],
    [3, record({ op: of(...unary, ...sizing, ...sizing), a, n })],
    [7, record({ op: of(...matched, ...mixed), a, b: a, n })],
    [1, record({ op: of('mux'), a, b: a, c: a })],
  );
}
const [small, value, large] = [1, 2, 3].map(expressionOf);
const among = record({ op: of('among'), a: small, n });
const condition = weighted<Expression>(
  [1, small],
  [2, among],
  [2, record({ op: of('and', 'or', 'xor'), a: among, b: small, n })],
);

function statementOf(depth: number): fc.Arbitrary<Statement> {
  const simple = weighted<Statement>(
    [3, record({ kind: of('whole', 'whole', 'slice', 'slice', 'pair'), target: n, n, value })],
    [2, record({ kind: of('dynamic', 'write'), target: n, n, value: small, index: small })],
  );
  if (depth === 0) return simple;
  const inner = statementOf(depth - 1);
  const body = list(inner, 0, 2);
  const otherwise = list(inner, 0, 1);
  const branches = list(record({ condition: weighted<Expression>([7, small], [1, among]), body }), 1, 2);
  const cases = list(record({ labels: list(n, 1, 2), body }), 1, 3);
  return weighted<Statement>(
    [depth === 1 ? 9 : 3, simple],
    [2, record({ kind: of('if'), floor: n, branches, otherwise })],
    [1, record({ kind: of('switch'), floor: n, subject: small, cases, otherwise })],
  );
}

const clock = of(0, 0, 0, 0, 1, 2, 3);
const declared = { name, type, inner: rarely };
const read = record({ address: small, timing: of('async', 'old', 'new'), clock, enable: seldom(small) });
const register = record({
  kind: of('register'),
  ...declared,
  clock,
  value: weighted<Expression | null>([1, of(null)], [2, value]),
  defVal: n,
  resetVal: seldom(n),
  syncRst: seldom(small),
  async: of('none', 'none', 'none', 'reset', 'reset', 'set', 'both'),
  activeLow: rarely,
  early: rarely,
});
const item = weighted<Item>(
  [4, record({ kind: of('input'), name, type })],
  [4, record({ kind: of('expression'), name, inner: rarely, value: large })],
  [4, record({ kind: of('wire', 'wire', 'wire', 'wire', 'wire', 'latch'), ...declared, value, n })],
  [5, register],
  [2, record({ kind: of('memory'), ...declared, depth: of(1, 2, 3, 4, 5, 8), n, reads: list(read, 1, 2) })],
  [3, record({ kind: of('instance'), name, module: n, clocks: fc.nat(3), inputs: list(small, 1, 3) })],
  [2, record({ kind: of('decoder'), name, inner: fc.boolean(), n, condition, value: small })],
  [
    2,
    record({
      kind: of('decoded latch'),
      ...declared,
      remote: rarely,
      n,
      arms: list(record({ condition, value: small }), 1, 3),
    }),
  ],
  [
    2,
    record({
      kind: of('divided clock', 'decoded clock', 'gated clock', 'decoded reset', 'decoded reset'),
      ...declared,
      n,
      control: condition,
      value,
    }),
  ],
  [1, record({ kind: of('bus'), ...declared, n, select: small, values: list(small, 1, 3) })],
  [1, record({ kind: of('black box'), ...declared, value: small, n })],
);

const statement = statementOf(2);
const moduleOf = (items: number, statements: number) =>
  record({ name, first: type, items: list(item, 1, items), statements: list(statement, 0, statements) });

export const recipes: fc.Arbitrary<Recipe> = fc.noBias(
  record({
    children: list(moduleOf(5, 2), 0, 2),
    top: moduleOf(10, 4),
    unknowns: of(false, false, false, false, true),
    coincident: rarely,
    crossing: rarely,
    pulls: rarely,
    flow: of('optimised', 'optimised', 'flattened', 'plain'),
    stimulus: n,
  }),
);
