/** The hash table that makes equal operations share one result signal (hash-consing). */
import type { RtlSignal } from '../signal.js';
import type { Operation, Operator } from './operators.js';
import { sameType } from './types.js';

function hashOf({ op, operands, type, offset }: Operation): number {
  let hash = op.charCodeAt(0) * 31 + op.length + type.width * 1021 + offset * 65_521;
  for (const { id } of operands) hash = (Math.imul(hash, 0x9e3779b1) + id) | 0;
  hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b);
  return hash ^ (hash >>> 13);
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
  /** The number of buckets is a power of two. The signals of a bucket form a linked list through `sameHash`. */
  #buckets: (RtlSignal | undefined)[] = new Array(16);
  #size = 0;

  #bucketOf(operation: Operation): number {
    return hashOf(operation) & (this.#buckets.length - 1);
  }

  find(operation: Operation): RtlSignal | undefined {
    for (let result = this.#buckets[this.#bucketOf(operation)]; result; result = result.sameHash) {
      if (result.operator && sameOperation(result.operator, operation)) return result;
    }
    return undefined;
  }

  add(operator: Operator): void {
    if (++this.#size * 2 > this.#buckets.length) this.#grow();
    this.#insert(operator);
  }

  delete(operator: Operator): void {
    const { result } = operator;
    const bucket = this.#bucketOf(operator);
    let earlier = this.#buckets[bucket];
    while (earlier && earlier.sameHash !== result) earlier = earlier.sameHash;
    if (earlier) earlier.sameHash = result.sameHash;
    else this.#buckets[bucket] = result.sameHash;
    this.#size--;
  }

  #insert(operator: Operator): void {
    const bucket = this.#bucketOf(operator);
    operator.result.sameHash = this.#buckets[bucket];
    this.#buckets[bucket] = operator.result;
  }

  #grow(): void {
    const old = this.#buckets;
    this.#buckets = new Array(old.length * 4);
    for (let result of old) {
      while (result?.operator) {
        const { operator, sameHash } = result;
        this.#insert(operator);
        result = sameHash;
      }
    }
  }
}
