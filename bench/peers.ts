/** Runs a design in Verilator or Icarus, with a test bench that does what `simulate.ts` does. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { RtlNetlist, RtlSignal } from 'rtlc';
import { run } from './measure.js';
import { resetCycles, type Workload } from './workloads.js';

export interface Outcome {
  readonly seconds: number;
  /** The digits of all outputs at the end. */
  readonly state: string;
}

interface Peer {
  readonly buildSeconds: number;
  run(cycles: number): Outcome;
}

/** What a bench needs to know. `everyCycle` is code in its language that runs before each cycle, number `cycle`. */
export interface Job {
  readonly workload: Workload;
  readonly netlist: RtlNetlist;
  readonly files: readonly string[];
  readonly folder: string;
  readonly everyCycle?: string;
}

function portsOf({ ports }: RtlNetlist, direction: RtlSignal['direction']): RtlSignal[] {
  const odd = ports.find(({ name }) => !/^[A-Za-z]\w*$/.test(name) || name.includes('__'));
  if (odd) throw new Error(`the benches need plain port names, not ${odd}`);
  return ports.filter((port) => port.direction === direction && port.width > 0);
}

export function verilator({ workload: { clock, held, reset }, netlist, files, folder }: Job): Peer {
  const set = (name: string, value: number): string =>
    `top.${name}${(netlist.findSignal(name)?.width ?? 0) > 64 ? '[0]' : ''} = ${value};`;
  const shows = portsOf(netlist, 'output').map(({ name, width }) => `show(&top.${name}, ${width});`);
  const bench = `#include <chrono>
#include <cstdio>
#include <cstdlib>
#include "Vdesign.h"
static void show(const void* value, int width) {
  while (width--) putchar('0' + (static_cast<const unsigned char*>(value)[width / 8] >> width % 8 & 1));
}
static void tick(Vdesign& top, long cycles) {
  while (cycles--) { top.${clock} = 1; top.eval(); top.${clock} = 0; top.eval(); }
}
int main(int, char** arguments) {
  Vdesign top;
  ${Object.entries(held)
    .map(([name, value]) => set(name, value))
    .join(' ')} ${reset ? set(...reset) : ''}
  top.eval();
  tick(top, ${resetCycles});
  ${reset ? set(reset[0], 1 - reset[1]) : ''}
  top.eval();
  const auto start = std::chrono::steady_clock::now();
  tick(top, atol(arguments[1]));
  printf("%f ", std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  ${shows.join(" putchar('_'); ")}
}
`;
  writeFileSync(join(folder, 'bench.cpp'), bench);
  const flags = [
    '--cc',
    '--exe',
    '--build',
    '-O3',
    '-Wno-fatal',
    '-Wno-lint',
    '-Wno-style',
    '--no-timing',
    '--prefix',
    'Vdesign',
  ];
  const build = ['-j', '2', '-MAKEFLAGS', 'OPT_FAST=-O2 OPT_GLOBAL=-O2', '--top-module', netlist.name];
  return {
    buildSeconds: run('verilator', [...flags, ...build, ...files, 'bench.cpp'], folder).seconds,
    run(cycles) {
      const [seconds, state] = run(join(folder, 'obj_dir', 'Vdesign'), [String(cycles)], folder).output.split(' ');
      return { seconds: Number(seconds), state };
    },
  };
}

export function icarus({ workload: { clock, held, reset }, netlist, files, folder, everyCycle = '' }: Job): Peer {
  const inputs = portsOf(netlist, 'input');
  const outputs = portsOf(netlist, 'output');
  const start = new Map([...Object.entries(held), ...(reset ? [reset] : [])]);
  const tick = `#1 ${clock} = 1; #1 ${clock} = 0;`;
  const bench = `module rtlc_bench;
  ${inputs.map(({ name, width }) => `reg [${width - 1}:0] ${name} = ${start.get(name) ?? 0};`).join('\n  ')}
  ${outputs.map(({ name, width }) => `wire [${width - 1}:0] ${name};`).join('\n  ')}
  ${netlist.name} rtlc_design (${[...inputs, ...outputs].map(({ name }) => `.${name}(${name})`).join(', ')});
  integer cycle, rtlc_cycles;
  initial begin
    if (!$value$plusargs("cycles=%d", rtlc_cycles)) $finish;
    repeat (${resetCycles}) begin ${tick} end
    ${reset ? `${reset[0]} = ${1 - reset[1]};` : ''}
    for (cycle = 0; cycle < rtlc_cycles; cycle = cycle + 1) begin ${everyCycle} ${tick} end
    #1 $display("${outputs.map(() => '%b').join('_')}", ${outputs.map(({ name }) => name).join(', ')});
    $finish;
  end
endmodule
`;
  writeFileSync(join(folder, 'bench.v'), bench);
  const buildSeconds = run(
    'iverilog',
    ['-g2012', '-grelative-include', '-s', 'rtlc_bench', '-o', 'bench.vvp', 'bench.v', ...files],
    folder,
  ).seconds;
  const simulate = (cycles: number): ReturnType<typeof run> =>
    run('vvp', ['-n', 'bench.vvp', `+cycles=${cycles}`], folder);
  return {
    buildSeconds,
    run(cycles) {
      // A bench in Icarus cannot read the real time, so the start-up is measured separately and subtracted.
      const idle = simulate(0);
      const { output, seconds } = simulate(cycles);
      return { seconds: seconds - idle.seconds, state: output.match(/^[01xzXZ_]+$/m)?.[0].toLowerCase() ?? '' };
    },
  };
}

/** Throws unless the states agree wherever both are defined, and some bit is defined in both. */
export function checkAgreement(what: string, left: string, right: string): void {
  const defined = [...left].flatMap((bit, at) =>
    '01'.includes(bit) && '01'.includes(right[at]) ? [bit === right[at]] : [],
  );
  if (left.length !== right.length || defined.length === 0 || defined.includes(false)) {
    throw new Error(`${what} end in different states:\n${left}\n${right}`);
  }
}
