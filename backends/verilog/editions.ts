/** The differences between the output for Verilog-2005 and for SystemVerilog. */
import { bodiesIn, forEachStep } from '../hdl/build.js';
import type { HdlProcess, MemoryArray, Net, Step } from '../hdl/syntax.js';

export interface Edition {
  /** The keyword that declares a net. */
  kindOf(net: Net): string;
  /** The keyword that declares a memory. */
  readonly variable: 'reg' | 'logic';
  /** Whether a declaration can be a continuous assignment too. On a `logic` it would only give the first value. */
  readonly assignsInPlace: boolean;
  /** What opens a process, up to its list of edges if it has one. */
  always(process: HdlProcess): string;
}

function wireKind({ pull }: Net): string {
  if (!pull) return 'wire';
  return pull === 'up' ? 'tri1' : 'tri0';
}

export const verilog2005: Edition = {
  kindOf: (net) => (net.driver === 'process' && !net.pull ? 'reg' : wireKind(net)),
  variable: 'reg',
  assignsInPlace: true,
  always: ({ kind }) => (kind === 'clocked' ? 'always' : 'always @*'),
};

/** The standard lets nothing else write what an `always_ff` writes: no `initial` block, and no second clock. */
function sharesMemory({ blocks }: Extract<HdlProcess, { kind: 'clocked' }>): boolean {
  const written = new Set<MemoryArray>();
  for (const { body } of blocks) {
    forEachStep(
      body,
      (step) => step.kind === 'store' && step.target.kind === 'word' && written.add(step.target.memory),
    );
  }
  return blocks.length > 1 || [...written].some(({ words, fill }) => words.length > 0 || fill);
}

/** The nets of which every path through the steps writes some part. */
function alwaysWritten(steps: readonly Step[]): Net[] {
  return steps.flatMap((step) => {
    if (step.kind === 'store') return step.target.kind === 'net' ? [step.target.net] : [];
    const paths = bodiesIn(step).map((body) => new Set(alwaysWritten(body)));
    return [...paths[0]].filter((net) => paths.every((path) => path.has(net)));
  });
}

export const systemVerilog2012: Edition = {
  kindOf: (net) => (net.driver === 'bus' || net.direction === 'inout' || net.pull ? wireKind(net) : 'logic'),
  variable: 'logic',
  assignsInPlace: false,
  always(process) {
    if (process.kind === 'clocked') return sharesMemory(process) ? 'always' : 'always_ff';
    if (process.kind === 'combinational') return 'always_comb';
    if (alwaysWritten(process.body).length === 0) return 'always_latch';
    // Yosys refuses an `always_latch` with a bit in which it finds no latch. Simulators need it, to run at time 0.
    return '`ifdef YOSYS always @* `else always_latch `endif';
  },
};
