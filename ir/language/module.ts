import { checkName } from '../builder/declare.js';
import { type Module, type NetlistOptions, RtlNetlist } from '../netlist.js';
import { fail } from '../support/diagnostics.js';
import { callerLocation } from '../support/location.js';
import { parameterKeys } from './parameter-keys.js';
import type { Io } from './ports.js';
import { buildOnce, Variants } from './variants.js';

/**
 * Defines a reusable module. `build` declares the ports with `m.io(…)` and returns them, which gives each instance and
 * each simulator of the module its types. Equal parameters give one module in the HDL. `build` runs once for equal
 * plain data. If a parameter can change unseen, as a function or an instance of a class can, it runs again at each call,
 * and the calls share a module where it builds the same hardware.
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
  const variantsByKey = new Map<string, Variants>();
  const keyOf = parameterKeys();
  return (parameters = {}) => {
    const buildModule = (): RtlNetlist => {
      const module = Object.assign(new RtlNetlist(name, options), { location });
      if (build(module, parameters) instanceof Promise) {
        fail('builder', `the body of \`${name}\` is async`, 'await what you need first, and pass it as a parameter');
      }
      return module;
    };
    const { text, complete } = keyOf(parameters);
    if (complete) {
      const module = modules.get(text) ?? buildOnce(buildModule);
      modules.set(text, module);
      return module;
    }
    const variants = variantsByKey.get(text) ?? new Variants();
    variantsByKey.set(text, variants);
    return variants.get(buildModule);
  };
}
