import type { OperatorName } from '../../ir/core/operators.js';
import { forEachStatement } from '../../ir/core/statements.js';
import type { RtlNetlist } from '../../ir/netlist.js';

/** How much one module holds, without the modules that it instantiates. */
export interface Size {
  /** Those that cost logic. Slices, concatenations, extensions and casts are only wiring. */
  operators: number;
  /** Latches included. */
  registerBits: number;
  memoryBits: number;
  instances: number;
  /** Assignments, `if`s and `switch`es at any depth. */
  statements: number;
}

const wiring: ReadonlySet<OperatorName> = new Set(['slice', 'concat', 'replicate', 'extend', 'cast']);

export function sizeOf({ signals, memories, instances, statements }: RtlNetlist): Size {
  const size: Size = { operators: 0, registerBits: 0, memoryBits: 0, instances: instances.length, statements: 0 };
  for (const signal of signals) {
    if (signal.operator && !wiring.has(signal.operator.op)) size.operators++;
    if (signal.declaration.latch || signal.isRegister()) size.registerBits += signal.width;
  }
  for (const { depth, type } of memories) size.memoryBits += depth * type.width;
  for (const statement of statements) {
    forEachStatement(statement, ({ kind }) => {
      if (kind !== 'process') size.statements++;
    });
  }
  return size;
}
