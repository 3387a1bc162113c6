/** A module's dependency graph for single bits. The vertex of a bit is created only when it is needed. */
import type { Connection, Instance } from '../../ir/core/cells.js';
import type { Operator } from '../../ir/core/operators.js';
import { knownValue, operandAt } from '../../ir/logic/expressions.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import { RtlSignal } from '../../ir/signal.js';
import { isReadable, type Junction, onesIn, type Sources, seedsBehind, type Vertex } from '../analysis/dependencies.js';

/** One bit of a vertex. A junction has the bit positions of the signal that it drives. A decision has only bit 0. */
export interface Bit {
  readonly vertex: Vertex;
  readonly position: number;
}

/** Stands for all the bits of a signal together, so that a wide operator costs its width and not the square of it. */
export const everyBit = -1;

export class BitGraph {
  readonly #bits = new Map<Vertex, Bit[]>();
  readonly #sources = new Map<Bit, readonly Bit[]>();
  readonly #outside = new Map<Instance, ReadonlyMap<RtlSignal, Connection>>();
  /** The bits of readable ports that have been reached so far. */
  readonly #inputs: Bit[] = [];
  readonly #behind = seedsBehind(
    (bit: Bit) => this.sourcesOf(bit),
    (bit) => {
      const isInput = bit.vertex instanceof RtlSignal && bit.vertex.direction && isReadable(bit.vertex);
      return isInput && bit.position !== everyBit ? 1n << BigInt(this.#inputs.push(bit) - 1) : 0n;
    },
  );

  constructor(
    readonly words: Sources,
    readonly graphOf: (module: RtlNetlist) => BitGraph,
  ) {}

  bit(vertex: Vertex, position: number): Bit {
    const bits = this.#bits.get(vertex) ?? [];
    this.#bits.set(vertex, bits);
    bits[position - everyBit] ??= { vertex, position };
    return bits[position - everyBit];
  }

  bitsOf(signal: RtlSignal): Bit[] {
    return Array.from({ length: signal.width }, (_, position) => this.bit(signal, position));
  }

  sourcesOf(bit: Bit): readonly Bit[] {
    const sources = this.#sources.get(bit) ?? this.#findSources(bit);
    this.#sources.set(bit, sources);
    return sources;
  }

  /** The module's summary for one bit of a port: the bits from outside that it follows. */
  inputsBehind(output: Bit): Bit[] {
    return onesIn(this.#behind(this.sourcesOf(output))).map((at) => this.#inputs[at]);
  }

  #findSources({ vertex, position }: Bit): Bit[] {
    if (!(vertex instanceof RtlSignal)) return this.#ofJunction(vertex, position);
    if (position === everyBit) return this.bitsOf(vertex);
    if (vertex.operator) return this.#ofOperator(vertex.operator, position);
    return this.words(vertex).map((junction) => this.bit(junction, position));
  }

  /** A bit of a signal, or nothing if it is out of range or constant. */
  #at(signal: RtlSignal, position: number): Bit[] {
    return position >= 0 && position < signal.width && !signal.constant ? [this.bit(signal, position)] : [];
  }

  #whole(vertex: Vertex): Bit {
    return this.bit(vertex, vertex instanceof RtlSignal ? everyBit : 0);
  }

  /** A bit that depends on all the sources of its neighbour, as in a carry chain, gets one edge to that neighbour. */
  #ofOperator(operator: Operator, position: number): Bit[] {
    const { op, operands, offset, result } = operator;
    const [first, second, third] = operands;
    const aligned = (): Bit[] => operands.flatMap((operand) => this.#at(operand, position));
    const extended = (at: number): Bit[] => this.#at(first, first.type.signed ? Math.min(at, first.width - 1) : at);
    switch (op) {
      case 'and':
      case 'or': {
        const fixed = knownValue(second);
        return fixed !== undefined && ((fixed >> BigInt(position)) & 1n) === (op === 'or' ? 1n : 0n) ? [] : aligned();
      }
      case 'xor':
      case 'not':
      case 'cast':
        return aligned();
      case 'add':
      case 'sub':
      case 'mul':
      case 'neg':
        return [...aligned(), ...this.#at(result, position - 1)];
      case 'shl':
      case 'shr': {
        const amount = knownValue(second);
        if (amount === undefined) {
          const neighbour = this.#at(result, op === 'shl' ? position - 1 : position + 1);
          return [...this.#at(first, position), ...neighbour, this.#whole(second)];
        }
        return op === 'shl' ? this.#at(first, position - Number(amount)) : extended(position + Number(amount));
      }
      case 'part': {
        const highest = Math.min(first.width, position + 2 ** second.width);
        if (position === 0 && highest === first.width) return operands.map((operand) => this.#whole(operand));
        return [
          ...Array.from({ length: highest - position }, (_, at) => this.bit(first, position + at)),
          this.#whole(second),
        ];
      }
      case 'mux':
        return [this.#whole(first), ...this.#at(second, position), ...this.#at(third, position)];
      case 'concat': {
        const [index, start] = operandAt(operator, position);
        return this.#at(operands[index], position - start);
      }
      case 'replicate':
        return this.#at(first, position % first.width);
      case 'slice':
        return this.#at(first, position + offset);
      case 'extend':
        return extended(position);
      case 'div':
      case 'rem':
      case 'eq':
      case 'ne':
      case 'lt':
      case 'le':
      case 'reduceAnd':
      case 'reduceOr':
      case 'reduceXor':
        return operands.map((operand) => this.#whole(operand));
    }
  }

  #ofJunction({ origin, sources, connection }: Junction, position: number): Bit[] {
    const from = (start: number): Bit[] => sources.slice(start).map((source) => this.#whole(source));
    if (!origin) return from(0);
    switch (origin.kind) {
      case 'instance':
        return connection ? this.#throughInstance(origin, connection, position) : from(0);
      case 'fallback':
        return this.#at(origin.value, position);
      case 'switch': {
        const tested = origin.cases.flatMap(({ patterns }) => patterns).reduce((all, { care }) => all | care, 0n);
        return [...onesIn(tested).flatMap((at) => this.#at(origin.subject, at)), ...from(1)];
      }
      case 'assign':
      case 'tristate': {
        if (origin.kind === 'assign' && origin.index) return from(0);
        const at = position - origin.offset;
        return at >= 0 && at < origin.value.width ? [...this.#at(origin.value, at), ...from(1)] : [];
      }
      case 'if':
      case 'process':
      case 'flipflop':
      case 'read':
      case 'write':
      case 'assertion':
        return from(0);
    }
  }

  #throughInstance(instance: Instance, { port, offset }: Connection, position: number): Bit[] {
    if (position < offset || position >= offset + port.width) return [];
    const outside = this.#outside.get(instance) ?? new Map(instance.connections.map((each) => [each.port, each]));
    this.#outside.set(instance, outside);
    const inner = this.graphOf(instance.module);
    const output = inner.bit(port, position - offset);
    return inner.inputsBehind(output).flatMap((input) => {
      // A bit of a bus that feeds itself is a loop of the inner module, and is reported there.
      const joined = input !== output && input.vertex instanceof RtlSignal ? outside.get(input.vertex) : undefined;
      return joined ? this.#at(joined.signal, joined.offset + input.position) : [];
    });
  }
}
