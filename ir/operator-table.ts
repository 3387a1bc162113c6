import type { Operation } from './operators.js';
import type { RtlSignal } from './signal.js';
import { sameType } from './types.js';

function hashOf({ op, operands, type, offset }: Operation): number {
  let hash = op.charCodeAt(0) * 31 + op.length + type.width * 1021 + offset * 65_521;
  for (const { id } of operands) hash = (Math.imul(hash, 0x9e3779b1) + id) | 0;
  // Thirty bits stay a small integer in every JavaScript engine.
  return (hash ^ (hash >>> 15)) & 0x3fffffff;
}

function sameOperation(left: Operation, right: Operation): boolean {
  return (
    left.op === right.op &&
    left.offset === right.offset &&
    left.undefinedAs === right.undefinedAs &&
    sameType(left.type, right.type) &&
    left.operands.length === right.operands.length &&
    left.operands.every((operand, index) => operand === right.operands[index])
  );
}

/** Finds the one result of an operation, without building a key for it. */
export class OperatorTable {
  readonly #buckets = new Map<number, RtlSignal>();

  find(operation: Operation): RtlSignal | undefined {
    for (let result = this.#buckets.get(hashOf(operation)); result; result = result.sameHash) {
      if (result.operator && sameOperation(result.operator, operation)) return result;
    }
    return undefined;
  }

  add(operation: Operation, result: RtlSignal): void {
    const hash = hashOf(operation);
    result.sameHash = this.#buckets.get(hash);
    this.#buckets.set(hash, result);
  }

  delete(operation: Operation, result: RtlSignal): void {
    const hash = hashOf(operation);
    let earlier = this.#buckets.get(hash);
    if (earlier === result) {
      if (result.sameHash) this.#buckets.set(hash, result.sameHash);
      else this.#buckets.delete(hash);
      return;
    }
    while (earlier && earlier.sameHash !== result) earlier = earlier.sameHash;
    if (earlier) earlier.sameHash = result.sameHash;
  }
}
