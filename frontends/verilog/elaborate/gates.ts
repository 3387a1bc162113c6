/** Gate primitives and drive strengths, as continuous assignments. */

import { marksIn } from '../../../ir/core/declaration.js';
import type { ContinuousAssignment } from '../model/design.js';
import type { Expression } from '../model/tree.js';
import { lengthOf, logic, vector } from '../model/types.js';
import { floating } from '../model/values.js';
import type * as Syntax from '../syntax/tree.js';
import { invalid, unsupported } from '../text/faults.js';
import type { Position } from '../text/sources.js';
import { attributesOf, numberAt } from './constants.js';
import { alone, assigned, checkIntegral } from './conversions.js';
import { arithmetic, concatenationOf } from './operators.js';
import type { Scope } from './scope.js';
import { bindTarget } from './targets.js';
import { boundsOf } from './types.js';

const operators: Readonly<Record<string, string>> = { and: '&', or: '|', xor: '^' };

function bitOf(base: Expression, offset: number): Expression {
  return base.type.width === 1 ? base : { kind: 'member', at: base.at, type: logic, base, offset };
}

function inverse(operand: Expression): Expression {
  return alone({ kind: 'unary', at: operand.at, type: vector(operand.type.width), operator: '~', operand });
}

/** Each bit of `value` where that bit of `enable` is 1, and `z` elsewhere. */
function gated(value: Expression, enable: Expression): Expression {
  const { at } = value;
  const choose = (condition: Expression, driven: Expression): Expression => {
    const { type } = driven;
    return {
      kind: 'conditional',
      at,
      type,
      conditions: [condition],
      values: [driven, { kind: 'constant', at, type, value: floating(type.width) }],
    };
  };
  if (enable.type.width === 1) return choose(enable, value);
  const bits = Array.from({ length: value.type.width }, (_, offset) =>
    choose(bitOf(enable, offset), bitOf(value, offset)),
  );
  return concatenationOf(bits.reverse(), at);
}

/** An assignment with strengths. Only those that mean "drives", "floats" and "pulls" have a form in hardware. */
export function withStrengths(
  assignment: ContinuousAssignment,
  strengths: readonly string[] = [],
): ContinuousAssignment {
  const { value, at } = assignment;
  const weak = strengths.filter((each) => /^(weak|pull)/.test(each));
  if (weak.length > 0 && weak.length < strengths.length)
    unsupported(at, `the drive strengths (${strengths.join(', ')})`);
  if (weak.length > 0) return { ...assignment, weak: true };
  if (strengths.includes('highz1'))
    return { ...assignment, value: gated(numberAt(at, 0, vector(value.type.width)), inverse(value)) };
  return strengths.includes('highz0')
    ? { ...assignment, value: gated(numberAt(at, -1, vector(value.type.width)), value) }
    : assignment;
}

/** What a gate gives for its inputs. `wide` makes an input as wide as the output. */
function outputOf(
  type: string,
  inputs: readonly Expression[],
  wide: (input: Expression) => Expression,
  at: Position,
): Expression {
  const [, negation, logical] = /^(n?)(and|or|xor)$/.exec(type.replace('xnor', 'nxor')) ?? [];
  if (logical || type === 'buf' || type === 'not') {
    const operands = inputs.map(wide);
    // A gate turns a `z` into an `x`, as every operator does.
    const result =
      operands.length > 1
        ? alone(
            arithmetic(
              operands,
              operands.slice(1).map(() => operators[logical]),
            ),
          )
        : inverse(inverse(operands[0]));
    return negation || type === 'not' ? inverse(operands.length > 1 ? result : operands[0]) : result;
  }
  const [data, enable, other] = inputs;
  if (!/^((buf|not)if[01]|[npc]mos)$/.test(type)) unsupported(at, `the switch \`${type}\``);
  if (inputs.length !== (type === 'cmos' ? 3 : 2))
    invalid(at, `\`${type}\` takes ${type === 'cmos' ? 4 : 3} connections`);
  const on = other
    ? alone(arithmetic([wide(enable), inverse(wide(other))], ['|']))
    : /0$|^p/.test(type)
      ? inverse(enable)
      : enable;
  return gated(
    type.endsWith('mos') ? wide(data) : inverse(type.startsWith('not') ? wide(data) : inverse(wide(data))),
    on,
  );
}

export function bindGate(
  scope: Scope,
  item: Syntax.ItemOf<'gates' | 'instances'>,
  instance: Syntax.InstanceSyntax,
): ContinuousAssignment[] {
  const { type, strengths, comments } = item;
  const { at, dimensions } = instance;
  const terminals = instance.connections.map(
    ({ value, name, at }) => (name === undefined && value) || invalid(at, 'a gate takes its connections by position'),
  );
  if (type === 'pullup' || type === 'pulldown') {
    return terminals.map((terminal) => {
      const target = bindTarget(scope, terminal, true);
      return {
        kind: 'continuous',
        at,
        target,
        value: numberAt(at, type === 'pullup' ? -1 : 0, vector(target.type.width)),
        weak: true,
      };
    });
  }
  if (terminals.length < 2) invalid(at, `\`${type}\` needs an output and an input`);
  const outputs = type === 'buf' || type === 'not' ? terminals.length - 1 : 1;
  const count = dimensions.reduce((product, dimension) => product * lengthOf(boundsOf(scope, dimension)), 1);
  const inputs = terminals.slice(outputs).map((terminal) => {
    const input = checkIntegral(scope.selfDetermined(terminal));
    if (count > 1 && input.type.width !== 1 && input.type.width !== count)
      invalid(terminal.at, `an array of ${count} gates takes 1 or ${count} bits`);
    return count === 1 ? bitOf(input, 0) : input;
  });
  const wide = (input: Expression): Expression =>
    input.type.width === count ? input : concatenationOf([input], at, count);
  const output = outputOf(type, inputs, wide, at);
  const attributes = marksIn(attributesOf(scope, item.attributes));
  const value: Expression =
    attributes.size > 0 ? { kind: 'marked', at, type: output.type, operand: output, attributes } : output;
  return terminals.slice(0, outputs).map((terminal) => {
    const target = bindTarget(scope, terminal, true);
    if (count > 1 && target.type.width !== count) unsupported(terminal.at, 'an array of gates that all drive one bit');
    return withStrengths(
      { kind: 'continuous', at, comments, target, value: assigned(concatenationOf([value], at), target.type) },
      strengths,
    );
  });
}
