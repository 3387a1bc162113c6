/** The errors that both simulation engines report. They are defined here so that both use the same words. */

import { failAt, spanAt } from '../ir/support/diagnostics.js';
import { namedReaderOf } from '../passes/checks/bit-names.js';
import { nameOf, type Probe } from './hierarchy.js';

const namedAtMost = 8;

export function failToSettle(oscillating: readonly Probe[]): never {
  const named = oscillating.filter(({ signal }) => signal.name);
  const readers = (): Probe[] =>
    oscillating.slice(0, namedAtMost).flatMap(({ scope, signal }) => {
      const reader = namedReaderOf(signal);
      return reader ? [{ scope, signal: reader }] : [];
    });
  const probes = named.length > 0 ? named : readers();
  const names = [...new Set(probes.map((probe) => `\`${nameOf(probe)}\``))].sort();
  const listed = names.slice(0, namedAtMost).join(', ') + (names.length > namedAtMost ? ', …' : '');
  const spans = probes.slice(0, namedAtMost).flatMap(({ signal }) => spanAt(signal.location, String(signal)));
  const where = listed && ` ${named.length > 0 ? 'through' : 'in front of'} ${listed}`;
  failAt(spans, 'comb-loop', `a loop${where} never settles`, 'break the loop with a register');
}

export function failToDrive(probe: Probe): never {
  const help = 'leave it one, or make it a bus with `drive(value, enable)`';
  failAt(spanAt(probe.signal.location), 'multiple-drivers', `\`${nameOf(probe)}\` has drivers that conflict`, help);
}

export function failAsNewer(what: string): never {
  failAt([], 'simulation', `${what} was added after the simulator was made`, 'make a new `Simulator`');
}
