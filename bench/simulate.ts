/** Times one run of a simulator engine, in a process of its own: `simulate.js WORKLOAD ENGINE CYCLES`. */
import { Simulator } from 'rtlc';
import { netlistOf, resetCycles, type Workload } from './workloads.js';

const workload: Workload = JSON.parse(process.argv[2]);
const engine = process.argv[3] === 'wasm' ? 'wasm' : 'interpreter';
const cycles = Number(process.argv[4]);
const { clock, held, reset } = workload;
const netlist = await netlistOf(workload);
const sim = new Simulator(netlist, { engine });
sim.set(held);
if (reset) sim.set(reset[0], reset[1]);
sim.tick(1, clock);
const firstCycle = performance.now() / 1000;
sim.tick(resetCycles - 1, clock);
if (reset) sim.set(reset[0], 1 - reset[1]);
const start = performance.now();
sim.tick(cycles, clock);
const seconds = (performance.now() - start) / 1000;
const outputs = netlist.ports
  .filter(({ direction, width }) => direction === 'output' && width > 0)
  .map(({ name }) => sim.bits(name));
console.log([seconds, outputs.join('_'), firstCycle].join(' '));
