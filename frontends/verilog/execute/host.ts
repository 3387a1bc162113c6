/** What running code needs from its surroundings. It runs for a constant, for an `initial` block, or to build hardware. */
import type { Attributes } from '../../../ir/core/declaration.js';
import type { Statement } from '../../../ir/core/statements.js';
import type { Type } from '../../../ir/core/types.js';
import type { RtlSignal } from '../../../ir/signal.js';
import type { SourceLocation } from '../../../ir/support/location.js';
import type { StatementOf, Variable } from '../model/tree.js';
import type { Position } from '../text/sources.js';
import type { Machine } from './machine.js';
import type { Slot, Storage, Words } from './storage.js';

/** The netlist that is being built. */
export interface Hardware {
  /** Grows with each signal. */
  readonly size: number;
  /** A wire that the source does not declare. Its name is only a hint. */
  addWire(type: Type, name: string, at: Position, attributes?: Attributes): RtlSignal;
  addStatements(statements: readonly Statement[], at: Position): void;
  own(signal: RtlSignal): RtlSignal;
  locate(at: Position): SourceLocation;
}

export interface Host {
  /** Present if values can be signals. Then the writes to variables of the module are recorded as actions. */
  readonly hardware?: Hardware;
  /** For a variable that is not automatic. */
  storageOf(variable: Variable, at: Position): Storage | Words;
  /** A `z` is written to a variable of the module. Returns the slot's mask, unless the module has to be lowered again. */
  addMask(variable: Variable, slot?: Slot): Slot | undefined;
  load(statement: StatementOf<'load'>, machine: Machine): void;
}
