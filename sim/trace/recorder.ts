/**
 * What VCD files, text waveforms and toggle counts share: their interface to the simulator, and the choice of signals.
 */

import { findProbe, findValue, type Probe, type Scope } from '../../flat/hierarchy.js';
import { signalsOf } from '../../ir/language/shapes.js';
import { failAt } from '../../ir/support/diagnostics.js';
import type { Engine } from '../engine.js';

/** What a recorder looks at. */
export interface TraceSource {
  readonly scopes: readonly Scope[];
  readonly engine: Engine;
}

export interface Recorder {
  /** Called on attaching and after every settled change, so perhaps several times at one time. */
  sample(time: number): void;
}

/** Every signal that has bits and a name from its author, scope by scope. */
export function authoredProbes({ scopes }: TraceSource): Probe[] {
  return scopes.flatMap((scope) =>
    scope.netlist.signals
      .filter(({ declaration, width }) => !declaration.invented && width > 0)
      .map((signal) => ({ scope, signal })),
  );
}

/** The signals at some dotted paths, each once. A struct or array stands for its parts. */
export function namedProbes({ scopes }: TraceSource, names: readonly string[]): Probe[] {
  if (!Array.isArray(names) || names.some((name) => typeof name !== 'string')) {
    failAt([], 'simulation', 'the signals to trace are a list of names', "write `['clk', 'core.pc']`");
  }
  const probes = names.flatMap((name) => {
    const whole = findValue(scopes[0], name);
    if (!whole) return [findProbe(scopes[0], name)];
    return signalsOf(whole.value).map((signal) => ({ scope: whole.scope, signal }));
  });
  const distinct = new Map(probes.map((probe) => [`${probe.scope.index} ${probe.signal.id}`, probe]));
  return [...distinct.values()].filter(({ signal }) => signal.width > 0);
}
