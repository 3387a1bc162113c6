import { checkName } from '../builder/declare.js';
import { fail } from '../diagnostics.js';
import { callerLocation } from '../location.js';
import { type Module, type NetlistOptions, RtlNetlist } from '../netlist.js';
import { RtlSignal } from '../signal.js';
import { typeName } from '../types.js';
import type { Io } from './ports.js';
import { isComposite } from './shapes.js';

/** Text that is equal for equal parameters. A function or an instance of a class equals only itself. */
function keyOf(value: unknown, identities: Map<unknown, number>, depth = 0): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (value === null || (typeof value !== 'object' && typeof value !== 'function' && typeof value !== 'symbol'))
    return `${typeof value} ${value}`;
  if (isComposite(value)) return value.description;
  if (value instanceof RtlSignal && value.constant)
    return `${typeName(value.type)} ${value.constant.value} ${value.constant.unknown}`;
  const inner = (each: unknown): string => keyOf(each, identities, depth + 1);
  // Typed arrays are compared by what they hold now, since they can change between two calls.
  if (depth < 32 && (Array.isArray(value) || (ArrayBuffer.isView(value) && Symbol.iterator in value)))
    return `[${Object.entries(value).map(([index, each]) => `${index}: ${inner(each)}`)}] of ${Reflect.get(value, 'length')}`;
  if (depth < 32 && Object.getPrototypeOf(value) === Object.prototype) {
    const entries = Object.entries(value).filter(([, each]) => each !== undefined);
    const members = entries.map(([key, each]) => `${JSON.stringify(key)}: ${inner(each)}`);
    // The order of parameters means nothing, but that of the ports in a bundle does.
    return `{${depth === 0 ? members.sort() : members}}`;
  }
  if (!identities.has(value)) identities.set(value, identities.size);
  return `#${identities.get(value)}`;
}

/**
 * Defines a reusable module. `build` declares the ports with `m.io(…)` and returns them, which gives each instance and
 * each simulator of the module its types. It runs once for equal parameters, so those give one module in the HDL.
 */
export function defineModule<A extends [parameters?: unknown], P>(
  name: string,
  build: (m: RtlNetlist, ...parameters: A) => Io<P>,
  options?: NetlistOptions,
): (...parameters: A) => Module<P>;
export function defineModule(
  name: string,
  build: (m: RtlNetlist, parameters: unknown) => unknown,
  options: NetlistOptions = {},
): (parameters?: unknown) => RtlNetlist {
  checkName(name);
  const location = callerLocation();
  const modules = new Map<string, RtlNetlist>();
  const identities = new Map<unknown, number>();
  return (parameters = {}) => {
    const key = keyOf(parameters, identities);
    const existing = modules.get(key);
    if (existing) return existing;
    const module = Object.assign(new RtlNetlist(name, options), { location });
    if (build(module, parameters) instanceof Promise) {
      fail('builder', `the body of \`${name}\` is async`, 'await what you need first, and pass it as a parameter');
    }
    modules.set(key, module);
    return module;
  };
}
