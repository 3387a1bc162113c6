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

// biome-ignore format: one line for each family
const costsLogic: Readonly<Record<OperatorName, boolean>> = {
  add: true, sub: true, mul: true, div: true, rem: true, neg: true,
  and: true, or: true, xor: true, not: true, shl: true, shr: true,
  eq: true, ne: true, lt: true, le: true,
  reduceAnd: true, reduceOr: true, reduceXor: true,
  mux: true, part: true,
  slice: false, concat: false, replicate: false, extend: false, cast: false,
};

export function sizeOf({ signals, memories, instances, statements }: RtlNetlist): Size {
  const size: Size = { operators: 0, registerBits: 0, memoryBits: 0, instances: instances.length, statements: 0 };
  for (const signal of signals) {
    if (signal.operator && costsLogic[signal.operator.op]) size.operators++;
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
