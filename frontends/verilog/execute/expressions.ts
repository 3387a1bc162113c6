/** Evaluates an elaborated expression to a constant or a signal. */

import { assignment } from '../../../ir/core/statements.js';
import { uint } from '../../../ir/core/types.js';
import { both, either, inverse } from '../../../ir/logic/conditions.js';
import { binary, cast, knownValue, negate, not, reduce, repeat } from '../../../ir/logic/expressions.js';
import type { RtlSignal } from '../../../ir/signal.js';
import type { Expression, ExpressionOf, Match } from '../model/tree.js';
import { chosen, joined, moved, numberBits, plain, realValue, resized, sliceOf, type Value } from '../model/values.js';
import { unsupported } from '../text/faults.js';
import type { Machine } from './machine.js';
import { applyBinary, applyComparison, less, matchesWildcards, negated, truthBit, truthOf } from './operators.js';
import { placeOf, readPlace } from './places.js';
import { applyReal, compareReals, fromReal, numberIn, toReal } from './reals.js';
import { applySystem } from './system.js';

const reductions = { '&': 'reduceAnd', '|': 'reduceOr', '^': 'reduceXor' } as const;

/** 1 when the expression is not zero. */
export function conditionOf(machine: Machine, expression: Expression): RtlSignal {
  const value = evaluate(machine, expression);
  return expression.type.kind === 'real' ? truthBit(numberIn(value, expression.at) !== 0) : truthOf(value);
}

/** Hardware computes every operand, so one that the language may skip must not write anything. */
function withoutEffects<T>(machine: Machine, expression: Expression, guarded: boolean, compute: () => T): T {
  const { effects } = machine;
  const result = compute();
  if (guarded && machine.effects !== effects) {
    unsupported(expression.at, 'an assignment in an operand that a signal may skip', 'move it into an `if`');
  }
  return result;
}

function logical(machine: Machine, { operator, operands }: ExpressionOf<'logical'>): RtlSignal {
  const deciding = operator === 'and' ? 0n : 1n;
  let result = truthBit(operator === 'and');
  for (const operand of operands) {
    const next = withoutEffects(machine, operand, !result.constant, () => conditionOf(machine, operand));
    result = (operator === 'and' ? both : either)(result, next);
    if (knownValue(result) === deciding) break;
  }
  return result;
}

function conditional(machine: Machine, { conditions, values }: ExpressionOf<'conditional'>): Value {
  const open: (readonly [RtlSignal, Value])[] = [];
  const valueAt = (index: number, guarded: boolean): Value =>
    withoutEffects(machine, values[index], guarded, () => evaluate(machine, values[index]));
  let last = conditions.length;
  for (const [index, expression] of conditions.entries()) {
    const condition = withoutEffects(machine, expression, open.length > 0, () => conditionOf(machine, expression));
    const known = knownValue(condition);
    if (known === undefined) open.push([condition, valueAt(index, true)]);
    else if (known) {
      last = index;
      break;
    }
  }
  return open.reduceRight((rest, [condition, value]) => chosen(condition, value, rest), valueAt(last, open.length > 0));
}

function converted(machine: Machine, { operand, signed, type, at }: ExpressionOf<'convert'>): Value {
  const value = evaluate(machine, operand);
  if (operand.type.kind === 'real') return type.kind === 'real' ? value : fromReal(value, type.width, at);
  if (type.kind === 'real') return toReal(value, signed, at);
  const result = resized(value, type.width, signed);
  if (type.fourState) return result;
  const { bits, z } = result;
  if (bits.constant) return bits.constant.unknown ? plain(numberBits(bits.width, bits.constant.value)) : result;
  return z ? plain(binary('and', cast(bits, false), not(z))) : result;
}

function chain(machine: Machine, { operands, operators, type, at }: ExpressionOf<'binary'>): Value {
  let result = evaluate(machine, operands[0]);
  for (let index = 1; index < operands.length; index++) {
    const right = evaluate(machine, operands[index]);
    result =
      type.kind === 'real'
        ? applyReal(operators[index - 1], numberIn(result, at), numberIn(right, at))
        : applyBinary(operators[index - 1], result, right, type.signed, operands[index].type.signed);
  }
  return result;
}

/** 1 when the subject lies in a range of `inside`. */
export function inRange(
  machine: Machine,
  subject: Value,
  signed: boolean,
  { low, high }: Exclude<Match, { value: Expression }>,
): RtlSignal {
  const above = low ? less('le', evaluate(machine, low).bits, subject.bits, signed) : truthBit(true);
  return both(above, high ? less('le', subject.bits, evaluate(machine, high).bits, signed) : truthBit(true));
}

function reversed(value: Value, size: number): Value {
  const { width } = value.bits;
  return joined(
    Array.from({ length: Math.ceil(width / size) }, (_, block) =>
      sliceOf(value, block * size, Math.min(size, width - block * size)),
    ),
  );
}

function marked(machine: Machine, { operand, attributes, at }: ExpressionOf<'marked'>): Value {
  const value = evaluate(machine, operand);
  const { hardware } = machine.host;
  if (!hardware || value.bits.constant) return value;
  const wire = hardware.addWire(uint(value.bits.width), '', at, attributes);
  hardware.addStatements([assignment(wire, cast(value.bits, false), hardware.locate(at))], at);
  return { bits: wire, z: value.z };
}

export function evaluate(machine: Machine, expression: Expression): Value {
  switch (expression.kind) {
    case 'constant':
      return expression.value;
    case 'variable':
    case 'member':
    case 'select':
      return readPlace(machine, placeOf(machine, expression));
    case 'convert':
      return converted(machine, expression);
    case 'unary': {
      const value = evaluate(machine, expression.operand);
      if (expression.type.kind === 'real') return realValue(-numberIn(value, expression.at));
      return plain(expression.operator === '-' ? negate(value.bits) : not(value.bits));
    }
    case 'reduce': {
      const { operator, operand, inverted } = expression;
      const result =
        operator === '|'
          ? conditionOf(machine, operand)
          : reduce(reductions[operator], evaluate(machine, operand).bits);
      return plain(inverted ? (operator === '|' ? negated(result) : inverse(result)) : result);
    }
    case 'binary':
      return chain(machine, expression);
    case 'compare': {
      const { operator, at } = expression;
      const left = evaluate(machine, expression.left);
      const right = evaluate(machine, expression.right);
      const { kind, signed } = expression.left.type;
      return plain(
        kind === 'real'
          ? compareReals(operator, numberIn(left, at), numberIn(right, at))
          : applyComparison(operator, left, right, signed),
      );
    }
    case 'logical':
      return plain(logical(machine, expression));
    case 'conditional':
      return conditional(machine, expression);
    case 'concatenation': {
      const once = joined(expression.parts.map((part) => evaluate(machine, part)));
      return expression.count === 1 ? once : moved([once], ([bits]) => repeat(bits, expression.count));
    }
    case 'reverse':
      return reversed(evaluate(machine, expression.operand), expression.size);
    case 'inside': {
      const subject = evaluate(machine, expression.subject);
      const { signed } = expression.subject.type;
      const tests = expression.items.map((item) =>
        'value' in item
          ? matchesWildcards(subject, evaluate(machine, item.value), signed)
          : inRange(machine, subject, signed, item),
      );
      return plain(tests.reduce(either, truthBit(false)));
    }
    case 'call':
      return machine.call(expression);
    case 'system':
      return applySystem(
        expression,
        expression.operands.map((operand) => evaluate(machine, operand)),
      );
    case 'assignment': {
      const before = expression.postfix ? evaluate(machine, expression.target) : undefined;
      const value = evaluate(machine, expression.value);
      machine.effects++;
      machine.assign(expression.target, value, true);
      return before ?? value;
    }
    case 'marked':
      return marked(machine, expression);
  }
}
