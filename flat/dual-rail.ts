/**
 * The rules for `x` as two-state logic. In dual-rail form each value is two signals: its bits, and a mask of the bits
 * that are `x`. The rules give exactly the `x` bits that `operatorRules` gives in the interpreter.
 *
 * This is the only other copy of those rules. Anything that needs `x` and is not the interpreter should build on it.
 */

import { type Bits, known } from '../ir/core/bits.js';
import type { Operator, OperatorName } from '../ir/core/operators.js';
import type { Type } from '../ir/core/types.js';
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
import { appendTo } from '../ir/support/collections.js';
import { reachable } from '../ir/support/walk.js';
import { translator } from './translate.js';

/** Both signals have the type of the original. Where `unknown` has a 1, the bit of `value` may be anything. */
export interface DualRail {
  readonly value: RtlSignal;
  readonly unknown: RtlSignal;
}

export const isZero = (signal: RtlSignal): boolean => knownValue(signal) === 0n;

/** A bitwise OR that builds no operator if an operand is the constant 0, as most masks are. */
export function or(left: RtlSignal, right: RtlSignal): RtlSignal {
  return isZero(left) ? right : isZero(right) ? left : binary('or', left, right);
}

/** A bitwise AND that builds no operator if an operand is the constant 0. */
export function and(left: RtlSignal, right: RtlSignal): RtlSignal {
  return isZero(left) ? left : isZero(right) ? right : binary('and', left, right);
}

const any = (bits: RtlSignal): RtlSignal => reduce('reduceOr', bits);
const anyUnknown = (operands: readonly DualRail[]): RtlSignal => operands.map(({ unknown }) => any(unknown)).reduce(or);
/** Copies one bit to every bit of a type. */
const spread = (bit: RtlSignal, { width, signed }: Type): RtlSignal => cast(repeat(bit, width), signed);

interface UnknownRule {
  /** The mask of the result bits that are `x` because an operand has an `x`. */
  propagated(operands: readonly DualRail[], operator: Operator): RtlSignal;
  /** The mask of the result bits that are `x` even for defined operands, if `undefinedAs` is `'x'`. */
  created?(operands: readonly RtlSignal[], operator: Operator): RtlSignal;
}

/** One `x` in an operand makes the whole result `x`. */
const arithmetic: UnknownRule = { propagated: (operands, { type }) => spread(anyUnknown(operands), type) };

/** The operator only moves bits, so it moves the mask in the same way. */
const wiring: UnknownRule = {
  propagated: (operands, operator) =>
    rebuild(
      operator,
      operands.map(({ unknown }) => unknown),
    ),
};

/** An `x` in the amount makes the whole result `x`. Otherwise the mask moves with the value. */
const shift: UnknownRule = {
  propagated: ([bits, amount], operator) =>
    or(spread(any(amount.unknown), operator.type), definedResult(operator, [bits.unknown, amount.value])),
};

/** Like arithmetic, except that a divisor which is known to be 0 decides the result, whatever the dividend is. */
const division: UnknownRule = {
  propagated: (operands, { type }) =>
    spread(both(anyUnknown(operands), any(or(operands[1].value, operands[1].unknown))), type),
  created: ([, divisor], { type }) => spread(inverse(any(divisor)), type),
};

/** One defined bit that differs decides the result. */
const equality: UnknownRule = {
  propagated: ([a, b]) =>
    both(anyUnknown([a, b]), inverse(any(and(binary('xor', a.value, b.value), not(or(a.unknown, b.unknown)))))),
};

/** A defined 0 decides a bit of an AND, and a defined 1 a bit of an OR. `passes` is 1 for the other level. */
function gate(passes: (value: RtlSignal) => RtlSignal): UnknownRule {
  const undecided = ({ value, unknown }: DualRail): RtlSignal => or(passes(value), unknown);
  return { propagated: ([a, b]) => and(or(a.unknown, b.unknown), and(undecided(a), undecided(b))) };
}

/** With an `x` as the condition, only the bits on which both arms agree are defined. */
const mux: UnknownRule = {
  propagated([condition, a, b]) {
    const chosen = a.unknown === b.unknown ? a.unknown : select(condition.value, a.unknown, b.unknown);
    if (isZero(condition.unknown)) return chosen;
    return select(condition.unknown, or(or(a.unknown, b.unknown), binary('xor', a.value, b.value)), chosen);
  },
};

const unknownRules: Readonly<Record<OperatorName, UnknownRule>> = {
  add: arithmetic,
  sub: arithmetic,
  mul: arithmetic,
  div: division,
  rem: division,
  neg: arithmetic,
  and: gate((value) => value),
  or: gate(not),
  xor: { propagated: ([a, b]) => or(a.unknown, b.unknown) },
  not: { propagated: ([a]) => a.unknown },
  shl: shift,
  shr: shift,
  eq: equality,
  ne: equality,
  lt: arithmetic,
  le: arithmetic,
  reduceAnd: { propagated: ([a]) => both(any(a.unknown), reduce('reduceAnd', or(a.value, a.unknown))) },
  reduceOr: { propagated: ([a]) => both(any(a.unknown), inverse(any(and(a.value, not(a.unknown))))) },
  reduceXor: arithmetic,
  mux,
  concat: wiring,
  replicate: wiring,
  slice: wiring,
  part: {
    ...shift,
    created: ([vector, index], { type }) => not(dynamicPart(constantLike(vector, -1n), index, type.width, 'zero')),
  },
  extend: wiring,
  cast: wiring,
};

/** The operator on other operands, with 0 for a division by zero and for bits that are out of range. */
function definedResult(operator: Operator, operands: readonly RtlSignal[]): RtlSignal {
  return rebuild({ ...operator, undefinedAs: 'zero' }, operands);
}

/** The result of an operator whose operands have no `x`. The operator itself may still create some. */
export function dualRailResult(operator: Operator, operands: readonly RtlSignal[]): DualRail {
  const value = definedResult(operator, operands);
  const created = operator.undefinedAs === 'x' ? unknownRules[operator.op].created?.(operands, operator) : undefined;
  return { value, unknown: created ?? constantLike(value, 0n) };
}

export function dualRailConstant(netlist: RtlNetlist, type: Type, { value, unknown }: Bits): DualRail {
  return { value: netlist.constantOf(type, known(value)), unknown: netlist.constantOf(type, known(unknown)) };
}

/** Makes a function that rebuilds expressions in `netlist` in dual-rail form. `leaf` gives the form of each wire. */
export function toDualRail(netlist: RtlNetlist, leaf: (wire: RtlSignal) => DualRail): (signal: RtlSignal) => DualRail {
  return translator(
    (signal) => (signal.constant ? dualRailConstant(netlist, signal.type, signal.constant) : leaf(signal)),
    (operator, operands) => {
      const result = dualRailResult(
        operator,
        operands.map(({ value }) => value),
      );
      if (operands.every(({ unknown }) => isZero(unknown))) return result;
      const propagated = unknownRules[operator.op].propagated(operands, operator);
      return { value: result.value, unknown: or(propagated, result.unknown) };
    },
  );
}

/**
 * The signals of a netlist that an `x` can reach, through operators and through `state`. Other state needs no mask.
 * It follows no assignment, and takes every wire that is not in `state` as defined.
 */
export function reachedByUnknowns(
  netlist: RtlNetlist,
  state: readonly { readonly wire: RtlSignal; readonly next: RtlSignal; readonly initial: Bits }[],
): Set<RtlSignal> {
  const loaded = new Map<RtlSignal, RtlSignal[]>();
  const sources: RtlSignal[] = [];
  const hasUnknownBits = ({ constant }: RtlSignal): boolean => Boolean(constant?.unknown);
  for (const { wire, next, initial } of state) {
    appendTo(loaded, next, wire);
    if (initial.unknown || hasUnknownBits(next)) sources.push(wire);
  }
  for (const signal of netlist.signals) {
    if (signal.operator?.undefinedAs === 'x' || signal.operator?.operands.some(hasUnknownBits)) sources.push(signal);
  }
  const fedBy = (signal: RtlSignal): RtlSignal[] => [
    ...signal.endpoints.flatMap((node) => (node.kind === 'operator' ? [node.result] : [])),
    ...(loaded.get(signal) ?? []),
  ];
  return reachable(sources, fedBy);
}
