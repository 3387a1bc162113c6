/** Makes random input vectors for a design. The same seed always gives the same vectors. */
import { findClockInputs } from '../../../flat/clock-inputs.js';
import { type Scope, scopesOf } from '../../../flat/hierarchy.js';
import { wiresOf } from '../../../flat/wires.js';
import type { RtlNetlist, RtlSignal } from '../../../index.js';
import { mask, numberOf } from '../../../ir/core/bits.js';
import type { Vector } from './jobs.js';

/** Returns whole numbers below a limit, from a 64-bit linear congruential generator with Knuth's constants. */
export function generator(seed: number): (limit: number) => number {
  let state = BigInt(seed);
  return (limit) => {
    state = BigInt.asUintN(64, state * 6364136223846793005n + 1442695040888963407n);
    return Number(((state >> 32n) * BigInt(limit)) >> 32n);
  };
}

export function randomBits(width: number, below: (limit: number) => number): bigint {
  if (width <= 2) return BigInt(below(2 ** width));
  const top = 1n << BigInt(width - 1);
  const corners = [0n, 1n, mask(width), top, top - 1n, 1n << BigInt(below(width))];
  const kind = below(10);
  if (kind < 3) return corners[below(corners.length)];
  // Shift amounts, indexes and addresses are of interest while they are small.
  const random = kind < 5 ? 1 + below(Math.min(width, 8)) : width;
  const digits = Array.from({ length: Math.ceil(random / 16) }, () => below(0x10000).toString(16).padStart(4, '0'));
  return BigInt(`0x${digits.join('')}`) & mask(random);
}

/** The active level of each input that resets a register or is named as if it did. */
function resetLevels(scopes: readonly Scope[]): Map<RtlSignal, bigint> {
  const levels = new Map<RtlSignal, bigint>();
  for (const port of scopes[0].netlist.ports) {
    if (port.width === 1 && /rst|reset/i.test(port.name)) levels.set(port, /^n|n(_?i)?$/i.test(port.name) ? 0n : 1n);
  }
  for (const scope of scopes) {
    for (const reset of scope.netlist.cells.flatMap((cell) => (cell.kind === 'flipflop' ? cell.clocking.resets : []))) {
      let signal: RtlSignal | undefined = reset.signal;
      for (let { site } = scope; site; site = site.parent.site) {
        signal = site.instance.connections.find(({ port }) => port === signal)?.signal;
      }
      if (signal?.direction === 'input') levels.set(signal, reset.active === 'high' ? 1n : 0n);
    }
  }
  return levels;
}

/**
 * Seeded vectors, rich in corner values. Resets are active at first and seldom afterwards. Most vectors run one cycle
 * of one clock. With latches, one input changes at a time, since HDL would race between an enable and its data.
 */
export function randomVectors(netlist: RtlNetlist, count: number, seed: number): Vector[] {
  const below = generator(seed);
  const scopes = scopesOf(netlist);
  const wires = wiresOf(scopes);
  const clocks = findClockInputs(scopes, wires).clocks.filter(({ width }) => width === 1);
  const hasLatch = wires.some((module) => [...module.values()].some(({ latched }) => latched));
  const resets = resetLevels(scopes);
  const inputs = netlist.ports.filter(
    (port) => port.direction !== 'output' && port.width > 0 && !clocks.includes(port),
  );
  return Array.from({ length: count }, (_, at) => {
    const starting = at < Math.max(1, clocks.length);
    const valueFor = (port: RtlSignal): bigint | string => {
      const active = resets.get(port);
      if (active !== undefined) return numberOf(starting || below(12) === 0 ? active : 1n - active, port.type);
      return port.direction === 'inout' && below(2) ? 'z' : numberOf(randomBits(port.width, below), port.type);
    };
    const changed = hasLatch && inputs.length > 0 ? [inputs[below(inputs.length)]] : inputs;
    const set = Object.fromEntries(changed.map((port) => [port.name, valueFor(port)]));
    if (clocks.length === 0 || (!starting && below(6) === 0)) return { set };
    return { set, tick: 1, clock: clocks[starting ? at : below(clocks.length)].name };
  });
}
