/** The properties in which target languages differ. Each printer describes its language to the lowering with these. */
import type { NameRules } from './names.js';
import type { Expression, Operation } from './syntax.js';

/** Where an expression stands, if not inside another. */
export type Position = 'value' | 'subject' | 'connection' | 'assertion';

/** What the lowering must know of a language. */
export interface Dialect {
  /** The language, as messages name it. */
  readonly language: string;
  readonly names: NameRules;
  /**
   * `'blocking'`: as in Verilog, a combinational process writes at once and wakes only on a change, and an
   * asynchronous reset acts on its edge. `'delta'`: as in VHDL, every assignment takes effect one delta cycle later.
   */
  readonly scheduling: 'blocking' | 'delta';
  /** Whether an index out of range stops a simulation, even in a value that nobody uses. */
  readonly checksBounds: boolean;
  /** Whether the printer's `div` and `rem` give 0 for a zero divisor, so that they need no guard. */
  readonly dividesByZero: boolean;
  /** Whether a case label may hold bits that do not matter. */
  readonly wildcards: boolean;
  /** Whether a module may read its own output ports. */
  readonly readsOutputs: boolean;
  /** Whether an unused output of an instance is left open, and not tied to a spare net. */
  readonly openOutputs: boolean;
  /** The operand of an operation that must be given a name, because the language cannot spell it in place. */
  operandToName(operation: Operation): Expression | undefined;
  /** Whether an expression must be given a name to stand at a position. */
  needsName(expression: Expression, position: Position): boolean;
}
