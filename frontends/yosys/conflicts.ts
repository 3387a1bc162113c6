/** Reports bits that have two drivers, unless the drivers are tri-state. */

import { sameMembers } from '../../ir/support/collections.js';
import { failAt, type Span, spanAt } from '../../ir/support/diagnostics.js';
import { postOrder, reachable } from '../../ir/support/walk.js';
import type { Warn } from '../options.js';
import { type Bit, unknown } from './bit.js';
import { Cell } from './cell.js';
import type { Names } from './names.js';
import { type Module, spansOf } from './parse.js';
import { type Storage, storageOf } from './storage.js';
import { isMarked } from './values.js';
import type { Driver, Wiring } from './wiring.js';

function describe({ owner }: Driver): string {
  return owner instanceof Cell ? `${owner}` : `the input \`${owner?.name}\``;
}

export function spansOfDriver({ owner }: Driver, module: Module, names: Names, label?: string): Span[] {
  const place = owner instanceof Cell ? owner.spans()[0] : owner && names.locationOf(owner);
  return spanAt(place ?? spansOf(module.definition)[0], label);
}

/** The bits that can reach a port, a kept net, or one of the `sinks`. */
function liveBits(module: Module, wiring: Wiring, sinks: readonly Cell[]): Set<Bit> {
  const nets = module.nets.filter((net) => net.direction || isMarked(net));
  const roots = [...nets.flatMap((net) => net.bits), ...sinks.flatMap((cell) => Object.values(cell.ports).flat())];
  const entered = new Set(sinks);
  const sourcesOf = (bit: Bit): Bit[] =>
    wiring.drivesOf(bit).flatMap(({ driver: { owner, logic } }) => {
      if (!(owner instanceof Cell) || entered.has(owner)) return [];
      entered.add(owner);
      const outputs = logic?.rule.outputs ?? ['Q'];
      return Object.entries(owner.ports).flatMap(([port, bits]) => (outputs.includes(port) ? [] : bits));
    });
  return reachable(roots, sourcesOf);
}

/**
 * After Yosys has replaced a net by a constant, the readers of the net cannot be found. So a shared loop counter is
 * recognised by its form: a vector that is not a port, and whose register only loads constants.
 */
function isLoopCounter({ output, data }: Storage, module: Module, wiring: Wiring): boolean {
  if (output.length < 2 || !Array.isArray(data)) return false;
  const nets = module.nets.filter((net) => !net.hidden && sameMembers(net.bits, output));
  if (nets.every((net) => net.direction)) return false;
  let constant = true;
  const choicesOf = (bit: Bit): Bit[] => {
    const cell = wiring.driverOf(bit)?.owner;
    if (!(cell instanceof Cell && /^\$p?mux$/.test(cell.type))) {
      constant &&= bit < 0;
      return [];
    }
    const width = cell.bits('Y').length;
    const position = cell.bits('Y').indexOf(bit);
    return [...cell.bits('A'), ...cell.bits('B')].filter((_, index) => index % width === position);
  };
  postOrder(data, choicesOf, () => {});
  return constant;
}

/**
 * Verilog often shares a loop counter among `always` blocks, and `proc` gives it a driver for each. Since nothing reads
 * it, that is no fault. `sinks` are the instances and memory cells.
 */
export function checkConflicts(module: Module, wiring: Wiring, names: Names, sinks: readonly Cell[], warn: Warn): void {
  const spansFor = (driver: Driver, label?: string): Span[] => spansOfDriver(driver, module, names, label);

  // Yosys replaces a net that is assigned a constant by that constant, even on the output of another driver.
  for (const driver of wiring.drivers) {
    if (driver.strength === 'joined' || driver.bits.every((bit) => bit >= 0 || bit === unknown)) continue;
    const message = `${describe(driver)} drives a net that is also assigned a constant`;
    const storage = driver.owner instanceof Cell ? storageOf(driver.owner) : undefined;
    if (!storage || !isLoopCounter(storage, module, wiring)) {
      failAt(spansFor(driver), 'multiple-drivers', message, 'remove one of the two');
    }
    const help = 'if it is a loop counter that several blocks share, this does no harm';
    warn(spanAt(storage.cell.location), 'dropped-logic', `${message}, and the constant wins`, help);
  }

  let live: Set<Bit> | undefined;
  for (const [bit, drives] of wiring.shared) {
    const drivers = drives.map(({ driver }) => driver).filter(({ strength }) => strength !== 'joined');
    const hasInput = drivers.some(({ owner }) => !(owner instanceof Cell));
    const [first, second] = hasInput ? drivers : drivers.filter(({ strength }) => strength === 'always');
    if (!second) continue;
    live ??= liveBits(module, wiring, sinks);
    if (!live.has(bit)) continue;
    const message = `${names.describe(bit)} is driven by both ${describe(first)} and ${describe(second)}`;
    const spans = [...spansFor(first, 'one driver'), ...spansFor(second, 'the other')];
    failAt(spans, 'multiple-drivers', message, 'only tri-state drivers can share a net');
  }
}
