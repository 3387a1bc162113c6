/** The designs that the simulators run. The state of each keeps changing while its inputs are constant. */

import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { optimize, RtlNetlist, readDesign, uint } from 'rtlc';
import rv32i from '../examples/rv32i/index.js';
import sha256 from '../examples/sha256.js';
import chain from './chain.js';
import { run } from './measure.js';

export interface Workload {
  readonly name: string;
  /** The peers get these files. Without any, `name` is a generator below and they get the Verilog that rtlc emits. */
  readonly files?: readonly string[];
  readonly top?: string;
  readonly clock: string;
  /** Inputs that are held at a value other than 0. */
  readonly held: Readonly<Record<string, number>>;
  /** An input that has the given level for the first `resetCycles`, and then the other. */
  readonly reset?: readonly [name: string, level: number];
}

export const resetCycles = 8;

/** Chain 100 with its inputs taken from an xorshift generator, so that no branch can be predicted. */
function drivenChain(): RtlNetlist {
  const m = new RtlNetlist('driven_chain');
  const clk = m.input('clk');
  const rst = m.input('rst');
  const noise = m.sig('noise', uint(32), { clk, syncRst: rst, defVal: 1 });
  const first = noise.xor(noise.shl(13));
  const second = first.xor(first.shr(17));
  noise.assign(second.xor(second.shl(5)));
  const inputs = { clk, rst, en: noise.slice(4, 2).ne(0), op: noise.slice(1, 0), d: noise };
  m.instance('links', chain(), { ...inputs, q: m.output('q', uint(32)) });
  return m;
}

const generators: Readonly<Record<string, () => RtlNetlist>> = {
  rv32i: () => rv32i({ forever: true }),
  sha256,
  'chain 100': drivenChain,
};

/** A design from Verilog is optimised first, as Verilator does with its own input. */
export async function netlistOf({ name, files, top }: Workload): Promise<RtlNetlist> {
  return files ? optimize(await readDesign(files, { top })) : generators[name]();
}

/** The commands that Yosys runs after it has read the files of a design. */
export function yosysElaboration({ top = '' }: Workload): string {
  if (!/^\w+$/.test(top)) throw new Error('name the top module with `--top`, in letters, digits and underscores');
  return `hierarchy -top ${top}; proc`;
}

/** Has Yosys write a design from Verilog as `design.json`, with its processes as muxes and nothing optimised. */
export function writeDesign(workload: Workload, folder: string, procFlags = ''): void {
  run(
    'yosys',
    ['-q', '-p', `${yosysElaboration(workload)} ${procFlags}`, '-o', 'design.json', ...(workload.files ?? [])],
    folder,
  );
}

const desExample = '/usr/share/doc/iverilog/examples/des.v';

const desDriver = `module driven_des (input clk, input rst, output reg [63:0] sum = 0);
  reg [63:0] count = 0;
  wire [63:0] cipher;
  des core (.pt(count), .key({count[31:0], ~count[63:32]}), .ct(cipher), .clk(clk));
  always @(posedge clk) count <= count + 64'h9e3779b97f4a7c15;
  reg [5:0] filled = 0;
  always @(posedge clk) if (filled[5]) sum <= {sum[62:0], sum[63]} ^ cipher; else filled <= filled + 1;
endmodule
`;

/** The DES example of Debian's `iverilog`, without its own test bench, under a driver that keeps every stage busy. */
function des(folder: string): Workload[] {
  const path = [desExample, `${desExample}.gz`].find(existsSync);
  if (!path) {
    console.log(`DES is left out, since there is no ${desExample}`);
    return [];
  }
  const text = String(path.endsWith('.gz') ? gunzipSync(readFileSync(path)) : readFileSync(path));
  const file = join(folder, 'des.v');
  writeFileSync(file, text.replace(/^module top\b[\s\S]*?^endmodule/m, '') + desDriver);
  return [{ name: 'DES', files: [file], top: 'driven_des', clock: 'clk', held: {} }];
}

export function standardWorkloads(folder: string): Workload[] {
  const common = { clock: 'clk', reset: ['rst', 1] } as const;
  return [
    { ...common, name: 'rv32i', held: {} },
    { ...common, name: 'sha256', held: { block_valid: 1, block_data_bytes: 0x61626380 } },
    { ...common, name: 'chain 100', held: {} },
    ...des(folder),
  ];
}
