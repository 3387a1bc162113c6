import { checkName } from '../builder/declare.js';
import { type Module, type NetlistOptions, RtlNetlist } from '../netlist.js';
import { fail } from '../support/diagnostics.js';
import { callerLocation } from '../support/location.js';
import { parameterKeys } from './parameter-keys.js';
import type { Io } from './ports.js';
import { suspendRuns, Variants } from './variants.js';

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
  const newModule = (): RtlNetlist => Object.assign(new RtlNetlist(name, options), { location });
  const finished = (module: RtlNetlist, result: unknown): RtlNetlist => {
    if (!(result instanceof Promise)) return module;
    fail('builder', `the body of \`${name}\` is async`, 'await what you need first, and pass it as a parameter');
  };
  return (parameters = {}) => {
    const { text, complete } = keyOf(parameters);
    if (!complete) {
      const variants = variantsByKey.get(text) ?? new Variants();
      variantsByKey.set(text, variants);
      return variants.get(() => {
        const module = newModule();
        return finished(module, build(module, parameters));
      });
    }
    const existing = modules.get(text);
    if (existing) return existing;
    const module = newModule();
    const resumeRuns = suspendRuns();
    try {
      // The body is called right here: each frame in between could push the user's line out of a captured location.
      modules.set(text, finished(module, build(module, parameters)));
    } finally {
      resumeRuns();
    }
    return module;
  };
}
