/** Prints the seconds that one stage takes on one shape, in a process of its own: `scale.js SHAPE SIZE STAGE`. */
import { check, emit, optimize, type RtlNetlist, readDesign, Simulator } from 'rtlc';
import { importedFile, type Stage, shapes } from './shapes.js';

const [shape, size, stage] = process.argv.slice(2);
const build = (): RtlNetlist => {
  const netlist = shapes[shape].build(Number(size));
  // The builder commits its statements when they are first read.
  void netlist.statements;
  return netlist;
};

const onBuilt = (act: (netlist: RtlNetlist) => unknown) => (): (() => unknown) => {
  const netlist = build();
  return () => act(netlist);
};

/** Each function prepares what its stage needs, and returns the action to time. */
const preparations: Record<Stage, () => () => unknown> = {
  build: () => build,
  check: onBuilt(check),
  optimise: onBuilt(optimize),
  Verilog: onBuilt((netlist) => emit(netlist, 'verilog', { optimize: false })),
  VHDL: onBuilt((netlist) => emit(netlist, 'vhdl', { optimize: false })),
  simulator: onBuilt((netlist) => new Simulator(netlist).get(netlist.findSignal('y') ? 'y' : 'q')),
  'from JSON': () => async () => optimize(await readDesign(importedFile(size))),
};

const act = preparations[stage as Stage]();
const start = performance.now();
await act();
console.log((performance.now() - start) / 1000);
