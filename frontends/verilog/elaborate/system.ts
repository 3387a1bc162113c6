/** System functions. Those that ask about a type are answered here. */
import { realFunctions } from '../execute/reals.js';
import type { Expression } from '../model/tree.js';
import {
  type ArrayType,
  asArray,
  integer,
  lengthOf,
  logic,
  real,
  type Type,
  unpackedParts,
  vector,
} from '../model/types.js';
import { plain, unknown } from '../model/values.js';
import type * as Syntax from '../syntax/tree.js';
import { invalid, unsupported } from '../text/faults.js';
import { constantNumber, numberAt } from './constants.js';
import { asInteger, assigned, checkIntegral, retyped } from './conversions.js';
import type { Scope } from './scope.js';
import { bindPlace } from './selects.js';
import { typeIn } from './types.js';

const queries: ReadonlyMap<string, (dimension: ArrayType) => number> = new Map(
  Object.entries({
    $left: ({ left }: ArrayType) => left,
    $right: ({ right }: ArrayType) => right,
    $low: ({ left, right }: ArrayType) => Math.min(left, right),
    $high: ({ left, right }: ArrayType) => Math.max(left, right),
    $increment: ({ left, right }: ArrayType) => (left >= right ? 1 : -1),
    $size: lengthOf,
  }),
);

/** The type of the result, for the functions that look at the bits of one value. */
const bitFunctions: ReadonlyMap<string, Type> = new Map(
  Object.entries({ $countones: integer, $countbits: integer, $onehot: logic, $onehot0: logic, $isunknown: logic }),
);

/** From the left, unpacked ones first. */
export function dimensionsOf(type: Type): ArrayType[] {
  const array = type.kind === 'scalar' ? undefined : asArray(type);
  return array ? [array, ...dimensionsOf(array.element)] : [];
}

function aboutType(
  scope: Scope,
  name: string,
  [subject, which]: readonly Syntax.Expression[],
  at: number,
): Expression | undefined {
  const query = queries.get(name);
  if (!query && !/^\$(bits|(unpacked_)?dimensions)$/.test(name)) return undefined;
  const type = typeIn(scope, subject) ?? bindPlace(scope, subject).type;
  if (name === '$bits') return numberAt(at, type.width);
  if (!query)
    return numberAt(at, (name === '$dimensions' ? dimensionsOf(type) : unpackedParts(type).dimensions).length);
  const dimensions = type.kind === 'scalar' ? [asArray(type)] : dimensionsOf(type);
  const dimension = dimensions[which ? constantNumber(scope, which, 'the number of a dimension') - 1 : 0];
  return dimension
    ? numberAt(at, query(dimension))
    : { kind: 'constant', at, type: integer, value: plain(unknown(32)) };
}

export function bindSystem(scope: Scope, { name, arguments: given, at }: Syntax.ExpressionOf<'system'>): Expression {
  const values = given.flatMap(({ value }) => value ?? []);
  const compute = realFunctions.get(name);
  const isKnown =
    compute ||
    queries.has(name) ||
    bitFunctions.has(name) ||
    /^\$(bits|(unpacked_)?dimensions|(un)?signed|clog2|rtoi|itor|realtobits|bitstoreal)$/.test(name);
  if (!isKnown) unsupported(at, `the system function \`${name}\``);
  const needed = name === '$countbits' ? 2 : (compute?.length ?? 1);
  if (values.length < needed) invalid(at, `\`${name}\` needs ${needed === 1 ? 'an argument' : `${needed} arguments`}`);
  const answer = aboutType(scope, name, values, at);
  if (answer) return answer;
  const call = (type: Type, operands: readonly Expression[]): Expression => ({
    kind: 'system',
    at,
    type,
    name,
    operands,
  });
  const asReals = (): Expression[] => values.map((value) => scope.assignedTo(value, real));
  if (compute) return call(real, asReals());
  if (name === '$rtoi' || name === '$realtobits') return call(name === '$rtoi' ? integer : vector(64), asReals());
  if (name === '$bitstoreal') return call(real, [scope.assignedTo(values[0], vector(64))]);
  const operands = values.map((value) => scope.selfDetermined(value));
  const [first] = operands;
  if (name === '$itor') return assigned(asInteger(first), real);
  if (name === '$clog2') return call(integer, [asInteger(first)]);
  const type = bitFunctions.get(name);
  return type ? call(type, operands) : retyped(checkIntegral(first), vector(first.type.width, name === '$signed'));
}
