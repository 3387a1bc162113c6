/** Builds the numbered nets and the cells of one module of Yosys JSON, and translates operators to cells. */
import { formatBits } from '../../ir/core/bits.js';
import type { SignalMap } from '../../ir/core/nodes.js';
import type { Operator } from '../../ir/core/operators.js';
import type { YosysBit, YosysDirection } from '../../ir/formats/yosys-json.js';
import { countUses } from '../../ir/logic/uses.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import type { RtlSignal } from '../../ir/signal.js';
import { operandsOf, postOrder } from '../../ir/support/walk.js';
import { type Choice, choiceOf } from './choices.js';
import { withoutConstantX } from './known-conditions.js';
import { integer, type Members } from './values.js';

export type Vector = readonly YosysBit[];

export interface CircuitCell {
  /** Missing for a cell that is named after its type and number. */
  readonly name?: string;
  readonly type: string;
  readonly parameters: Members<string | number>;
  readonly attributes?: Members<string>;
  readonly ports: readonly (readonly [name: string, direction: YosysDirection, bits: Vector])[];
}

export function zeros(width: number): YosysBit[] {
  return new Array<YosysBit>(width).fill('0');
}

/** The numbered nets and the cells of one module. */
export class Circuit {
  readonly cells: CircuitCell[] = [];
  readonly knownCondition: SignalMap = withoutConstantX();
  readonly #vectors = new Map<RtlSignal, Vector>();
  readonly #seen = new Set<RtlSignal>();
  /** By net, the bit that it was joined to. Yosys numbers nets from 2. */
  readonly #joined: (YosysBit | undefined)[] = [undefined, undefined];

  readonly #choices = new Map<RtlSignal, Choice>();
  readonly #plainMuxes = new Set<RtlSignal>();
  readonly #uses: Uint32Array;

  constructor(netlist: RtlNetlist) {
    this.#uses = countUses(netlist);
  }

  readonly #inputsOf = (signal: RtlSignal): readonly RtlSignal[] => {
    // A mux that was made after the uses were counted comes from a statement, and counts as used once.
    const choice =
      signal.operator?.op === 'mux' &&
      choiceOf(signal, ({ id }) => (this.#uses[id] ?? 1) === 1, this.#plainMuxes, this.knownCondition);
    if (!choice) return operandsOf(signal);
    this.#choices.set(signal, choice);
    return [...choice.arms.flat(), choice.otherwise];
  };

  newNets(width: number): number[] {
    return Array.from({ length: width }, () => this.#joined.push(undefined) - 1);
  }

  /** The bits of a signal, after adding the cells that compute them. */
  of(signal: RtlSignal): Vector {
    if (!this.#seen.has(signal))
      postOrder([signal], this.#inputsOf, (each) => this.#vectors.set(each, this.#bitsFor(each)), this.#seen);
    return this.#vectors.get(signal) ?? [];
  }

  /** Makes the nets of a wire the same as other bits. The format has no assignments. */
  join(wire: RtlSignal, bits: Vector): void {
    for (const [index, net] of this.of(wire).entries()) {
      if (typeof net === 'number' && this.#final(bits[index]) !== net) this.#joined[net] = bits[index];
    }
  }

  /** The bits as they are written, once all joins are known. */
  final(bits: Vector): Vector {
    return bits.map((bit) => this.#final(bit));
  }

  #final(bit: YosysBit): YosysBit {
    let root = bit;
    for (
      let next: YosysBit | undefined = root;
      next !== undefined;
      next = typeof root === 'number' ? this.#joined[root] : undefined
    )
      root = next;
    for (let at = bit; typeof at === 'number' && at !== root; ) {
      const next = this.#joined[at] ?? root;
      this.#joined[at] = root;
      at = next;
    }
    return root;
  }

  /** Adds one of Yosys's own cells. */
  add(
    type: string,
    parameters: Readonly<Record<string, string | number | boolean>>,
    inputs: Readonly<Record<string, Vector>>,
    outputs: Readonly<Record<string, Vector>>,
    details: Pick<CircuitCell, 'name' | 'attributes'> = {},
  ): void {
    this.cells.push({
      ...details,
      type,
      parameters: Object.entries(parameters).map(([key, value]) => [
        key,
        typeof value === 'string' ? value : integer(value),
      ]),
      ports: [
        ...Object.entries(inputs).map(([port, bits]) => [port, 'input', bits] as const),
        ...Object.entries(outputs).map(([port, bits]) => [port, 'output', bits] as const),
      ],
    });
  }

  mux(condition: Vector, whenOne: Vector, whenZero: Vector): Vector {
    const Y = this.newNets(whenOne.length);
    this.add('$mux', { WIDTH: Y.length }, { A: whenZero, B: whenOne, S: condition }, { Y });
    return Y;
  }

  #arithmetic(type: string, [A, B]: readonly Vector[], width: number, signed = false, signedRight = signed): Vector {
    const Y = this.newNets(width);
    const parameters = {
      A_SIGNED: signed,
      A_WIDTH: A.length,
      ...(B && { B_SIGNED: signedRight, B_WIDTH: B.length }),
      Y_WIDTH: width,
    };
    this.add(type, parameters, B ? { A, B } : { A }, { Y });
    return Y;
  }

  #choice({ arms, otherwise }: Choice): Vector {
    const A = this.of(otherwise);
    const B = arms.flatMap(([, value]) => this.of(value));
    const S = arms.flatMap(([test]) => this.of(test));
    if (arms.length <= 1) return arms.length === 0 ? A : this.mux(S, B, A);
    const Y = this.newNets(A.length);
    this.add('$pmux', { WIDTH: Y.length, S_WIDTH: S.length }, { A, B, S }, { Y });
    return Y;
  }

  #bitsFor(signal: RtlSignal): Vector {
    const { operator, constant, width } = signal;
    const choice = this.#choices.get(signal);
    if (choice) return this.#choice(choice);
    if (operator) return this.#operator(operator);
    if (!constant) return this.newNets(width);
    return Array.from(formatBits(constant, width), (digit) =>
      digit === '1' ? '1' : digit === '0' ? '0' : 'x',
    ).reverse();
  }

  #operator({ op, operands, type, offset, undefinedAs }: Operator): Vector {
    const inputs = operands.map((operand) => this.of(operand));
    const [first, second, third] = inputs;
    const { width } = type;
    switch (op) {
      case 'cast':
        return first;
      case 'slice':
        return first.slice(offset, offset + width);
      case 'concat':
        return inputs.toReversed().flat();
      case 'replicate':
        return Array.from({ length: width }, (_, index) => first[index % first.length]);
      case 'extend':
        return Array.from(
          { length: width },
          (_, index) => first[index] ?? (type.signed ? first[first.length - 1] : '0'),
        );
      case 'mux':
        return this.mux(first, second, third);
      case 'part':
        return this.#arithmetic(undefinedAs === 'x' ? '$shiftx' : '$shr', inputs, width);
      case 'shr':
        return this.#arithmetic(type.signed ? '$sshr' : '$shr', inputs, width, type.signed, false);
      case 'add':
      case 'sub':
      case 'mul':
      case 'neg':
      case 'and':
      case 'or':
      case 'xor':
      case 'not':
      case 'shl':
      case 'eq':
      case 'ne':
        return this.#arithmetic(`$${op}`, inputs, width);
      case 'lt':
      case 'le':
        return this.#arithmetic(`$${op}`, inputs, width, operands[0].type.signed);
      case 'reduceAnd':
        return this.#arithmetic('$reduce_and', inputs, width);
      case 'reduceOr':
        return this.#arithmetic('$reduce_or', inputs, width);
      case 'reduceXor':
        return this.#arithmetic('$reduce_xor', inputs, width);
      case 'div':
      case 'rem': {
        const result = this.#arithmetic(op === 'div' ? '$div' : '$mod', inputs, width, operands[0].type.signed);
        const guarded = undefinedAs === 'zero' && !second.includes('1');
        return guarded ? this.mux(this.#arithmetic('$reduce_bool', [second], 1), result, zeros(width)) : result;
      }
    }
  }
}
