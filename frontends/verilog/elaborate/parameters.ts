/** The parameters of a module: which can be set, what an instance sets, and how a black box gets them. */

import type { Parameter } from '../../../ir/core/cells.js';
import { typeOf } from '../../../ir/core/types.js';
import { rawString } from '../../../ir/support/string-bytes.js';
import { suggest } from '../../../ir/support/suggest.js';
import { keyOf } from '../model/types.js';
import { bytesIn, integerOf, realOf, textIn } from '../model/values.js';
import type * as Syntax from '../syntax/tree.js';
import { Fault, invalid, unsupported } from '../text/faults.js';
import { type Constant, constantNumber, folded } from './constants.js';
import type { Override } from './declarations.js';
import type { Meaning, Scope } from './scope.js';
import { typeIn } from './types.js';

const overridable = new WeakMap<Syntax.Unit, Syntax.Declarator[]>();

/** In their order. Those in the body can be set too, also beside a list in the header, as most tools allow. */
export function parametersOf(unit: Syntax.Unit): Syntax.Declarator[] {
  const found =
    overridable.get(unit) ??
    unit.items.flatMap((item) => (item.kind === 'declaration' && item.role === 'parameter' ? item.declarators : []));
  overridable.set(unit, found);
  return found;
}

export function checkParameterName(unit: Syntax.Unit, name: string, at: number): void {
  const names = parametersOf(unit).map((each) => each.name);
  if (!names.includes(name))
    throw new Fault(at, 'parameter', `\`${unit.name}\` has no parameter \`${name}\``, suggest(name, names));
}

/** What an instance sets, by name. Without a `unit`, the module is not defined. */
export function overridesFrom(
  scope: Scope,
  given: readonly Syntax.Argument[],
  unit: Syntax.Unit | undefined,
): Map<string, Override> {
  const overrides = new Map<string, Override>();
  for (const [index, { name, value, at }] of given.entries()) {
    if (name === undefined && !unit)
      unsupported(at, 'parameters by position for a module that is not defined', 'set them by name');
    const key =
      name ??
      (unit && parametersOf(unit)[index]?.name) ??
      invalid(at, `\`${unit?.name}\` has only ${index} parameters`);
    if (unit) checkParameterName(unit, key, at);
    if (value) overrides.set(key, { at, syntax: value, scope });
  }
  return overrides;
}

/** Equal for parameters that give the same hardware. */
export function keyOfMeaning(meaning: Meaning | undefined): string {
  if (meaning?.kind === 'type') return `type ${keyOf(meaning.type)}`;
  if (meaning?.kind !== 'constant') return '';
  const { type, value } = meaning.constant;
  return [keyOf(type), value.bits.constant?.value, value.bits.constant?.unknown, value.z?.constant?.value].join(' ');
}

/** The path of a `defparam`'s target from the top of its module, such as `lanes[1].fifo.DEPTH`. */
export function pathOf(scope: Scope, target: Syntax.Expression): string {
  if (target.kind === 'index')
    return `${pathOf(scope, target.base)}[${constantNumber(scope, target.index, 'an index')}]`;
  const isOwnName =
    target.kind === 'member' && target.base.kind === 'name' && target.base.name === scope.body?.unit.name;
  if (target.kind === 'member')
    return isOwnName && !scope.knows(target.base.name, target.at)
      ? target.name
      : `${pathOf(scope, target.base)}.${target.name}`;
  if (target.kind !== 'name') invalid(target.at, 'expected the path of a parameter');
  let owner: Scope | undefined = scope;
  while (owner && !owner.has(target.name)) owner = owner.parent;
  return (owner?.prefix ?? unsupported(target.at, 'a `defparam` that reaches up the hierarchy')) + target.name;
}

export function constantFrom(override: Override): Constant {
  if ('syntax' in override) return folded(override.scope.selfDetermined(override.syntax));
  return override.meaning.kind === 'constant' ? override.meaning.constant : invalid(override.at, 'expected a value');
}

/** A black box gets each value as it was written: its own declaration converts it. */
export function blackBoxParameter(override: Override): Parameter {
  if ('syntax' in override && typeIn(override.scope, override.syntax)) {
    unsupported(
      override.at,
      'a type as a parameter of a black box or a module that is not defined',
      'give its source too',
    );
  }
  const { type, value, isString, at } = constantFrom(override);
  if (type.kind === 'real') {
    const real = realOf(value) ?? 0;
    return Number.isFinite(real) ? { kind: 'real', value: real } : invalid(at, `a parameter cannot be ${real}`);
  }
  if (isString)
    return { kind: 'string', value: textIn(value).includes('\uFFFD') ? rawString(bytesIn(value)) : textIn(value) };
  const number = integerOf(value, type.signed);
  if (type.width === 32 && number !== undefined && number < 2n ** 31n)
    return { kind: 'integer', value: Number(number) };
  return {
    kind: 'bits',
    type: typeOf(type.signed, type.width),
    value: value.bits.constant ?? invalid(at, 'this must be a constant'),
  };
}
