/**
 * Finds names for the bits of unnamed signals, for messages. In `assign {carry, sum} = sum + a` the result of the adder
 * has no name. The wires `carry` and `sum` copy its bits, so their names are used.
 */

import { forEachWrite } from '../../ir/core/nodes.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import type { RtlSignal } from '../../ir/signal.js';
import { appendTo } from '../../ir/support/collections.js';

/** The bits of a signal from `low` up are those of `wire` from `offset` up. */
interface Copy {
  readonly wire: RtlSignal;
  readonly offset: number;
  readonly low: number;
  readonly width: number;
}

/** How messages refer to a bit of a declared signal. */
export function nameOfBit(signal: RtlSignal, position: number): string | undefined {
  const { name, pieceOf } = (signal.register ?? signal).declaration;
  const index = pieceOf || signal.width > 1 ? `[${(pieceOf?.offset ?? 0) + position}]` : '';
  return name ? `\`${pieceOf?.name ?? name}${signal.register ? '.next' : ''}${index}\`` : undefined;
}

/** The nearest signal with a name that is computed from `start`. */
export function namedReaderOf(start: RtlSignal): RtlSignal | undefined {
  const reached = new Set([start]);
  for (const signal of reached) {
    const owner = signal.register ?? signal;
    if (owner.name) return owner;
    for (const reader of signal.endpoints) {
      if (reader.kind === 'operator') reached.add(reader.result);
      else forEachWrite(reader, (target) => reached.add(target));
    }
  }
  return undefined;
}

/** Create it before unused wires are removed, because a wire that only names a value has no readers. */
export class BitNames {
  readonly #copies = new Map<RtlSignal, Copy[]>();

  constructor({ signals, statements }: RtlNetlist) {
    if (signals.every(({ name, operator, register }) => name || operator || register)) return;
    for (const statement of statements) {
      if (statement.kind !== 'assign' || statement.index || !statement.target.name) continue;
      const { target, value, offset } = statement;
      this.#add(value, { wire: target, offset, low: 0, width: value.width });
    }
  }

  /** Follows slices and concatenations back to the signals that they copy. */
  #add(value: RtlSignal, whole: Copy): void {
    const pending: [RtlSignal, Copy][] = [[value, whole]];
    for (const [signal, copy] of pending) {
      const { operator } = signal;
      if (operator?.op === 'slice' || operator?.op === 'cast') {
        pending.push([operator.operands[0], { ...copy, low: copy.low + operator.offset }]);
      } else if (operator?.op === 'concat' || operator?.op === 'extend') {
        let start = 0;
        for (const operand of operator.operands.toReversed()) {
          const low = Math.max(copy.low, start);
          const width = Math.min(copy.low + copy.width, start + operand.width) - low;
          const offset = copy.offset + low - copy.low;
          if (width > 0) pending.push([operand, { wire: copy.wire, offset, low: low - start, width }]);
          start += operand.width;
        }
      } else if (!signal.constant) appendTo(this.#copies, signal, copy);
    }
  }

  /** The name of the first wire that copies a bit. */
  of(signal: RtlSignal, position: number): string | undefined {
    const copy = this.#copies.get(signal)?.find(({ low, width }) => position >= low && position < low + width);
    return copy && nameOfBit(copy.wire, copy.offset + position - copy.low);
  }
}
