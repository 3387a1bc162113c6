/** Finds the ports of cell types that the netlist does not define. */
import type { Direction } from '../../ir/core/declaration.js';
import type { PortShape } from '../black-boxes.js';
import type { Bit } from './bit.js';
import type { Cell } from './cell.js';
import { plainName } from './values.js';
import type { Wiring } from './wiring.js';

interface Guess {
  readonly name: string;
  readonly connections: (readonly Bit[])[];
  direction: Direction | undefined;
}

function statedDirection(cell: Cell, key: string): Direction | undefined {
  const direction = cell.directions?.[key];
  return direction === 'input' || direction === 'output' || direction === 'inout' ? direction : undefined;
}

/**
 * The ports of undefined modules, by cell type. Where the netlist states no direction, a port on a driven net is an
 * input, and the only port on an undriven net is an output. Any other is an `inout`, which is right either way.
 */
export function inferPorts(cells: readonly Cell[], wiring: Wiring): Map<string, PortShape[]> {
  const types = new Map<string, Map<string, Guess>>();
  for (const cell of cells) {
    const ports = types.get(cell.type) ?? new Map<string, Guess>();
    types.set(cell.type, ports);
    for (const [key, bits] of Object.entries(cell.ports)) {
      if (/^\$\d+$/.test(key)) {
        const message = `${cell} connects its ports by position, and the module is not defined`;
        cell.unsupported(message, 'give its definition too, or connect the ports by name');
      }
      const guess = ports.get(key) ?? { name: plainName(key), connections: [], direction: undefined };
      ports.set(key, guess);
      guess.connections.push(bits);
      guess.direction ??= statedDirection(cell, key);
    }
  }
  const guesses = [...types.values()].flatMap((ports) => [...ports.values()]);
  const bitsOf = (direction: Direction | undefined): Bit[] =>
    guesses.filter((guess) => guess.direction === direction).flatMap((guess) => guess.connections.flat());
  const driven = new Set(bitsOf('output'));
  const joined = new Set(bitsOf('inout'));
  const isDriven = (bit: Bit): boolean => bit < 0 || driven.has(bit) || wiring.driverOf(bit)?.strength === 'always';
  for (const guess of guesses) if (guess.connections.some((bits) => bits.some(isDriven))) guess.direction ??= 'input';
  const met = new Set<Bit>();
  for (const bit of bitsOf(undefined)) (met.has(bit) || wiring.driverOf(bit) ? joined : met).add(bit);
  const shapeOf = ({ name, connections, direction }: Guess): PortShape => ({
    name,
    direction: direction ?? (connections.some((bits) => bits.some((bit) => joined.has(bit))) ? 'inout' : 'output'),
    signed: false,
    width: connections.reduce((widest, bits) => Math.max(widest, bits.length), 1),
  });
  return new Map([...types].map(([type, ports]) => [type, [...ports.values()].map(shapeOf)]));
}
