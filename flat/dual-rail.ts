/** The two ways in which a proof reads `x`: in the first design as "anything goes", in the second as "anything may happen". */
import { known } from '../ir/core/bits.js';
import type { SignalMap } from '../ir/core/nodes.js';
import type { Operator } from '../ir/core/operators.js';
import { both, inverse } from '../ir/logic/conditions.js';
import {
  binary,
  cast,
  constantLike,
  dynamicPart,
  knownValue,
  not,
  rebuild,
  reduce,
  repeat,
  select,
} from '../ir/logic/expressions.js';
import type { RtlNetlist } from '../ir/netlist.js';
import type { RtlSignal } from '../ir/signal.js';
import { operandsOf, postOrder } from '../ir/support/walk.js';

/** A value with a mask of the bits that are `x`. Both have its type, and `value` is right wherever the mask is 0. */
export interface Rails {
  readonly value: RtlSignal;
  readonly unknown: RtlSignal;
}

const isZero = (signal: RtlSignal): boolean => knownValue(signal) === 0n;

export function or(left: RtlSignal, right: RtlSignal): RtlSignal {
  return isZero(left) ? right : isZero(right) ? left : binary('or', left, right);
}

export function and(left: RtlSignal, right: RtlSignal): RtlSignal {
  return isZero(left) ? left : isZero(right) ? right : binary('and', left, right);
}

const any = (bits: RtlSignal): RtlSignal => reduce('reduceOr', bits);

/** A 1 for each bit of a result that the operator leaves undefined even for defined operands. */
function undefinedBits(
  { op, undefinedAs, type }: Operator,
  [first, second]: readonly RtlSignal[],
  result: RtlSignal,
): RtlSignal {
  if (undefinedAs === 'zero') return constantLike(result, 0n);
  if (op === 'part') return not(dynamicPart(constantLike(first, -1n), second, type.width, 'zero'));
  return cast(repeat(inverse(any(second)), type.width), type.signed);
}

/** Mirrors the evaluation in `operatorRules`. */
function unknownOf(operator: Operator, operands: readonly Rails[], value: RtlSignal): RtlSignal {
  const { op, type } = operator;
  const [a, b, c] = operands;
  const spread = (bit: RtlSignal): RtlSignal => cast(repeat(bit, type.width), type.signed);
  const own = undefinedBits(
    operator,
    operands.map((each) => each.value),
    value,
  );
  if (operands.every(({ unknown }) => isZero(unknown))) return own;
  const tainted = (): RtlSignal => operands.map(({ unknown }) => any(unknown)).reduce(or);
  const moved = (): RtlSignal => rebuild({ ...operator, undefinedAs: 'zero' }, [a.unknown, b.value]);
  switch (op) {
    case 'and':
    case 'or': {
      const open = ({ value, unknown }: Rails): RtlSignal => or(op === 'and' ? value : not(value), unknown);
      return and(or(a.unknown, b.unknown), and(open(a), open(b)));
    }
    case 'xor':
      return or(a.unknown, b.unknown);
    case 'not':
      return a.unknown;
    case 'eq':
    case 'ne':
      return both(tainted(), inverse(any(and(binary('xor', a.value, b.value), not(or(a.unknown, b.unknown))))));
    case 'reduceAnd':
      return both(tainted(), reduce('reduceAnd', or(a.value, a.unknown)));
    case 'reduceOr':
      return both(tainted(), inverse(any(and(a.value, not(a.unknown)))));
    case 'mux': {
      const chosen = b.unknown === c.unknown ? b.unknown : select(a.value, b.unknown, c.unknown);
      return isZero(a.unknown)
        ? chosen
        : select(a.unknown, or(or(b.unknown, c.unknown), binary('xor', b.value, c.value)), chosen);
    }
    case 'shl':
    case 'shr':
    case 'part':
      return or(or(spread(any(b.unknown)), moved()), own);
    case 'div':
    case 'rem':
      return or(spread(both(tainted(), any(or(b.value, b.unknown)))), own);
    case 'concat':
    case 'replicate':
    case 'slice':
    case 'extend':
    case 'cast':
      return rebuild(
        operator,
        operands.map(({ unknown }) => unknown),
      );
    default:
      return spread(tainted());
  }
}

/** Maps the expressions of a flat design through `leaf` and `operate`, each once. */
function mapper<T>(
  leaf: (signal: RtlSignal) => T,
  operate: (operator: Operator, operands: T[]) => T,
): (signal: RtlSignal) => T {
  const images = new Map<RtlSignal, T>();
  const seen = new Set<RtlSignal>();
  // A constant is mapped afresh for each use, since each of its `x` bits is a matter of its own.
  const image = (signal: RtlSignal): T => images.get(signal) ?? leaf(signal);
  const build = (signal: RtlSignal): void => {
    const { operator, constant } = signal;
    if (!constant) images.set(signal, operator ? operate(operator, operator.operands.map(image)) : leaf(signal));
  };
  return (signal) => {
    postOrder([signal], operandsOf, build, seen);
    return image(signal);
  };
}

export function constantRails(
  netlist: RtlNetlist,
  { type }: RtlSignal,
  { value, unknown }: { value: bigint; unknown: bigint },
): Rails {
  return { value: netlist.constantOf(type, known(value)), unknown: netlist.constantOf(type, known(unknown)) };
}

/** Rebuilds expressions in `netlist` with a second rail that says which bits are `x`. */
export function withRails(netlist: RtlNetlist, leaf: (wire: RtlSignal) => Rails): (signal: RtlSignal) => Rails {
  return mapper(
    (signal) => (signal.constant ? constantRails(netlist, signal, signal.constant) : leaf(signal)),
    (operator, operands) => {
      const value = rebuild(
        { ...operator, undefinedAs: 'zero' },
        operands.map((each) => each.value),
      );
      return { value, unknown: unknownOf(operator, operands, value) };
    },
  );
}

/** `value`, but for the bits under `unknown`, which the solver may choose. */
export function withFreeBits({ value, unknown }: Rails, free: (like: RtlSignal) => RtlSignal): RtlSignal {
  return isZero(unknown) ? value : or(and(value, not(unknown)), and(free(value), unknown));
}

/** Rebuilds expressions in `netlist` with a bit that the solver may choose in the place of each `x`. */
export function withChoices(netlist: RtlNetlist, leaf: SignalMap, free: (like: RtlSignal) => RtlSignal): SignalMap {
  return mapper(
    (signal) => (signal.constant ? withFreeBits(constantRails(netlist, signal, signal.constant), free) : leaf(signal)),
    (operator, operands) => {
      const value = rebuild({ ...operator, undefinedAs: 'zero' }, operands);
      return withFreeBits({ value, unknown: undefinedBits(operator, operands, value) }, free);
    },
  );
}
