/** Rewrite rules for muxes. */
import { inverse } from '../../../ir/logic/conditions.js';
import { binary, select } from '../../../ir/logic/expressions.js';
import { isOnes, isUndefined, isZero, operandsIf, type Rule, rule } from './rule.js';

export const muxRules: readonly Rule[] = [
  rule('c ? a : a = a', ['mux'], ({ operands: [, a, b] }) => a === b && a),
  rule('c ? a : x = a', ['mux'], ({ operands: [c, a, b] }) =>
    isUndefined(b) ? a : (isUndefined(a) || isUndefined(c)) && b,
  ),
  rule('c ? (c ? a : b) : d = c ? a : d', ['mux'], ({ operands: [c, whenOne, whenZero] }) => {
    const [high, low] = [operandsIf(whenOne, 'mux'), operandsIf(whenZero, 'mux')];
    if (high?.[0] === c) return select(c, high[1], whenZero);
    return low?.[0] === c && select(c, whenOne, low[2]);
  }),
];

/**
 * A one-bit mux with a constant arm is plain logic. In an imported design, these rules run only after muxes have been
 * turned back into `if` statements. An `if` can give a register a known value where a gate would keep its `x`.
 */
export const gateRules: readonly Rule[] = [
  rule('c ? a : 0 = c & a', ['mux'], ({ type, operands: [c, a, b] }) => {
    if (type.width > 1 || type.signed) return undefined;
    if (isZero(b) || b === c) return binary('and', c, a);
    return isZero(a) && binary('and', inverse(c), b);
  }),
  rule('c ? 1 : b = c | b', ['mux'], ({ type, operands: [c, a, b] }) => {
    if (type.width > 1 || type.signed) return undefined;
    if (isOnes(a) || a === c) return binary('or', c, b);
    return isOnes(b) && binary('or', inverse(c), a);
  }),
  rule('!c ? a : b = c ? b : a', ['mux'], ({ operands: [c, a, b] }) => {
    return operandsIf(c, 'not') && !operandsIf(b, 'mux') && select(inverse(c), b, a);
  }),
];
