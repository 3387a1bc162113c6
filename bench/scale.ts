/** Prints the seconds that each stage takes on one shape, in a process of its own: `scale.js SHAPE SIZE`. */
import { check, emit, optimize, Simulator } from 'rtlc';
import { shapes } from './shapes.js';

function timed<T>(act: () => T): T {
  const start = performance.now();
  const result = act();
  console.log((performance.now() - start) / 1000);
  return result;
}

const netlist = timed(() => shapes[process.argv[2]].build(Number(process.argv[3])));
timed(() => check(netlist));
timed(() => optimize(netlist));
for (const backend of ['verilog', 'vhdl']) timed(() => emit(netlist, backend, { optimize: false }));
timed(() => new Simulator(netlist).get(netlist.findSignal('y') ? 'y' : 'q'));
