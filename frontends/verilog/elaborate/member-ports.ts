/**
 * The ports that stand for an interface in a module's header. Each signal that the module uses is one port. If the module
 * drives only a part of a signal, each part is a port, so that other modules can drive the rest.
 */
import type { Direction } from '../../../ir/core/declaration.js';
import type { Port } from '../model/design.js';
import type { Expression, Variable } from '../model/tree.js';
import { vector } from '../model/types.js';
import { integerOf } from '../model/values.js';
import { Fault, unsupported } from '../text/faults.js';
import type { Position } from '../text/sources.js';
import { folded } from './constants.js';
import { checkDeclared, newVariable } from './declarations.js';
import { innerInterfaces, scopesIn } from './interfaces.js';
import type { ModuleBody } from './module-body.js';
import { modportOf } from './names.js';
import type { Named } from './scope.js';

/** The bits from `low` up to, but without, `end`. */
interface Part {
  readonly low: number;
  readonly end: number;
}

export interface MemberPort extends Port {
  /** The place of the interface in its array, and of the signal in `signalsOf` that interface. */
  readonly element: number;
  readonly signal: number;
  /** Missing if the port is all of the signal. */
  readonly part?: Part;
}

/** The signals of an interface, and then those of the interfaces in it. */
export function signalsOf({ scope, interface: stated }: Named, at: Position): Variable[] {
  if (!stated) return [];
  const declarators = stated.unit.items.flatMap((item) =>
    item.kind === 'declaration' && item.role === 'data' ? item.declarators : [],
  );
  const own = [...new Set(declarators.map(({ name }) => name))].flatMap((name) => {
    const meaning = checkDeclared(scope, name, at);
    return meaning?.kind === 'variable' ? [meaning.variable] : [];
  });
  const inner = innerInterfaces(scope.design, stated.unit)
    .flatMap(({ item }) => item.instances)
    .flatMap(({ name }) => scopesIn(scope.own(name ?? '', at)));
  return [...own, ...inner.flatMap((each) => signalsOf(each, at))];
}

export function partOf(variable: Variable, part: Part | undefined, at: Position): Expression {
  const base: Expression = { kind: 'variable', at, type: variable.type, variable };
  if (!part) return base;
  variable.usage.needsRegisters = true;
  return { kind: 'member', at, type: vector(part.end - part.low), base, offset: part.low };
}

function fixedIndex(index: Expression): number | undefined {
  try {
    const number = integerOf(folded(index).value, index.type.signed);
    return number === undefined ? undefined : Number(number);
  } catch (error) {
    if (error instanceof Fault && error.code !== 'limit') return undefined;
    throw error;
  }
}

/** The bits that a target can write. A select whose index is no constant can write all that it selects from. */
function reachOf(target: Expression): Part & { readonly exact: boolean } {
  if (target.kind !== 'member' && target.kind !== 'select') return { low: 0, end: target.type.width, exact: true };
  const base = reachOf(target.base);
  const offset =
    target.kind === 'member'
      ? target.offset
      : ((fixedIndex(target.index) ?? Number.NaN) - target.zero) * (target.reversed ? -target.stride : target.stride);
  const low = base.low + offset;
  const end = low + target.type.width;
  return base.exact && low >= base.low && end <= base.end ? { low, end, exact: true } : { ...base, exact: false };
}

/** A signal cut into the parts that the targets write, and those between them. */
function partsOf(width: number, targets: readonly Expression[]): (Part & { readonly direction: Direction })[] {
  const parts: { low: number; end: number; direction: Direction }[] = [];
  for (const { low, end } of targets.map(reachOf).sort((left, right) => left.low - right.low)) {
    const last = parts.at(-1);
    if (last && low <= last.end) last.end = Math.max(last.end, end);
    else {
      if (low > 0) parts.push({ low: last?.end ?? 0, end: low, direction: 'input' });
      parts.push({ low, end, direction: 'output' });
    }
  }
  const low = parts.at(-1)?.end ?? 0;
  return low < width ? [...parts, { low, end: width, direction: 'input' }] : parts;
}

function partPort(body: ModuleBody, whole: Variable, part: Part, direction: Direction): Port {
  const { at } = whole;
  const variable = newVariable(`${whole.name}_${part.end - 1}_${part.low}`, at, vector(part.end - part.low), {
    netType: 'wire',
  });
  body.addVariable(variable);
  body.assign(at, () => {
    const sides = [partOf(variable, undefined, at), partOf(whole, part, at)];
    const [target, value] = direction === 'output' ? sides : sides.reverse();
    body.accesses.read(value);
    body.accesses.write(target, true);
    return { target, value };
  });
  return { variable, direction };
}

/** The direction that the modport of an interface gives each signal, if there is a modport. */
function statedDirections(named: Named, at: Position, isTop: boolean): Map<string, string> | undefined {
  const listed = modportOf(named, at);
  const expression = listed?.find(({ value }) => value);
  if (expression && (isTop || expression.direction === 'inout'))
    unsupported(expression.at, `an expression in a modport ${isTop ? 'of the top module' : 'that is an `inout`'}`);
  return listed && new Map(listed.map(({ name, direction }) => [named.scope.prefix + name, direction]));
}

/** The ports for one interface port. An inner module gets those that it uses. The top gets all that its modport lists. */
export function memberPorts(body: ModuleBody, interfaces: readonly Named[], at: Position): MemberPort[] {
  const { isTop } = body;
  return interfaces.flatMap((named, element) => {
    const listed = statedDirections(named, at, isTop);
    return signalsOf(named, at).flatMap((variable, signal): MemberPort[] => {
      const stated = listed?.get(variable.name);
      const { read, writers } = variable.usage;
      if (!read && writers === 0 && !(isTop && (stated || !listed))) return [];
      const drives = writers > 0 || (isTop && stated === 'output');
      const isShared = stated === 'inout' || (!stated && drives && read && variable.netType !== undefined);
      const parts =
        drives && !isShared && !isTop ? partsOf(variable.type.width, body.accesses.targetsIn(variable)) : [];
      if (parts.length <= 1)
        return [{ variable, element, signal, direction: isShared ? 'inout' : drives ? 'output' : 'input' }];
      return parts
        .filter(({ direction }) => read || direction === 'output')
        .map((part) => ({ ...partPort(body, variable, part, part.direction), element, signal, part }));
    });
  });
}
