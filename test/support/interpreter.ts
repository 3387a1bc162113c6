import { type RtlNetlist, Simulator } from '../../index.js';

/** A simulator that shows `x` and `z`. */
export function interpret(netlist: RtlNetlist): Simulator {
  return new Simulator(netlist, { engine: 'interpreter' });
}
