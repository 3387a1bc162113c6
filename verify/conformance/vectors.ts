/** Makes the test vectors of a design: the inputs of each step, and the outputs that the interpreter gives for them. */

import { formatBits, known, mask } from '../../ir/core/bits.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import { randomBits } from '../../sim/random.js';
import { Simulator } from '../../sim/simulator.js';
import type { KitDesign, PortValues } from './design.js';

const cycles = 96;

export interface Vector {
  readonly inputs: PortValues;
  /** An `x` stands for any value. */
  readonly expected: PortValues;
}

function cornersOf(width: number): bigint[] {
  return [0n, 1n, mask(width), 1n << BigInt(width - 1), mask(width - 1)];
}

/** The first cycles give neighbouring inputs every pair of corner values. Random values of mixed sizes follow. */
function stepsOf({ clocks = {}, reset, fixed }: KitDesign, netlist: RtlNetlist): PortValues[] {
  const random = randomBits(1);
  const data = netlist.ports.filter(({ name, direction }) => direction !== 'output' && !(name in clocks));
  return Array.from({ length: cycles }, (_, cycle) => {
    const values = data.map(({ name, width }, position) => {
      const corners = cornersOf(width);
      const corner = corners[(position % 2 ? Math.floor(cycle / corners.length) : cycle) % corners.length];
      const size = random(2) === 0n ? Math.min(width, 3) : width;
      return [name, formatBits(known(cycle < corners.length ** 2 ? corner : random(size)), width)];
    });
    const idle = { ...Object.fromEntries(values), ...fixed?.(cycle), ...(cycle === 0 && reset), ...clocks };
    const pulses = Object.entries(clocks).map(([name, level]) => [
      { ...idle, [name]: level === '0' ? '1' : '0' },
      idle,
    ]);
    return [idle, ...pulses.flat()];
  }).flat();
}

export function vectorsOf(design: KitDesign, netlist: RtlNetlist, definitions: readonly RtlNetlist[]): Vector[] {
  const outputsOf = (simulator: Simulator, { ports }: RtlNetlist): PortValues =>
    Object.fromEntries(
      ports.flatMap(({ name, direction }) =>
        direction === 'input' ? [] : [[name, simulator.bits(name).replaceAll('z', 'x')]],
      ),
    );
  const models = definitions.map((definition) => {
    const inner = new Simulator(definition, { engine: 'interpreter' });
    const outputs = (inputs: Readonly<Record<string, bigint>>): PortValues => {
      inner.set(inputs);
      return outputsOf(inner, definition);
    };
    return [definition.name, () => ({ outputs })];
  });
  const simulator = new Simulator(netlist, { engine: 'interpreter', models: Object.fromEntries(models) });
  return stepsOf(design, netlist).map((inputs, step) => {
    simulator.set(inputs);
    return { inputs, expected: design.reset && step === 0 ? {} : outputsOf(simulator, netlist) };
  });
}
