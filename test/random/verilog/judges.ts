/**
 * Runs the text of many samples in one run of Icarus or Verilator. The bench is made from what the generator knows of the
 * ports, so nothing that rtlc has read goes into it.
 */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runTool, type Tool } from '../../support/tools.js';
import { inFolder } from '../compare.js';
import { openingCycles, type Port, type Sample } from './modules.js';

/** For each compared cycle, the digits of all outputs, the first one on the left. */
export type Trace = readonly string[];

export interface Judge {
  readonly name: string;
  readonly tools: readonly Tool[];
  /** Runs the module `bench` of these files, and returns what it prints. */
  run(files: readonly string[], folder: string): Promise<string>;
}

function icarus(standard: string): Judge {
  return {
    name: 'Icarus',
    tools: ['iverilog'],
    async run(files, folder) {
      // By default Icarus widens an expression with an unsized number until nothing is lost. The standard does not.
      await runTool(
        'iverilog',
        [`-g${standard}`, '-gstrict-expr-width', '-s', 'bench', '-o', 'bench.vvp', ...files],
        folder,
      );
      return runTool('vvp', ['-n', 'bench.vvp'], folder);
    },
  };
}

const verilator: Judge = {
  name: 'Verilator',
  tools: ['verilator', 'make', 'g++'],
  async run(files, folder) {
    const flags = [
      '--binary',
      '--timing',
      '-O0',
      '-Wno-fatal',
      '-Wno-lint',
      '-Wno-style',
      '-Wno-UNOPTFLAT',
      '--output-split',
      '0',
    ];
    const build = ['-MAKEFLAGS', 'OPT_FAST=-O0 OPT_GLOBAL=-O0', '--top-module', 'bench'];
    await runTool('verilator', [...flags, ...build, ...files], folder);
    return runTool(join(folder, 'obj_dir', 'Vbench'), [], folder);
  },
};

export const judges = { verilog: icarus('2005'), basic: icarus('2012'), full: verilator };

const widthOf = (ports: readonly Port[]): number => ports.reduce((sum, { width }) => sum + width, 0);

function slices(vector: string, ports: readonly Port[]): string[] {
  let end = widthOf(ports);
  return ports.map(({ width }) => {
    end -= width;
    return `${vector}[${end + width - 1}:${end}]`;
  });
}

/** Each cycle sets the inputs, prints the outputs, and then has a rising edge. The first has no edge. */
function bench(samples: readonly Sample[]): string {
  const count = samples[0].cycles.length;
  const harnesses = samples.map(({ top, inputs, outputs, cycles }, at) => {
    const width = widthOf(inputs);
    const words = cycles.map((values) =>
      values.map((value, port) => value.toString(2).padStart(inputs[port].width, '0')).join(''),
    );
    return `reg [${width - 1}:0] in${at};
wire [${widthOf(outputs)}:0] out${at};
reg [${width * count - 1}:0] all${at} = ${width * count}'b${words.reverse().join('')};
assign out${at}[${widthOf(outputs)}] = 1'b0;
${top} u${at} (${['clk', ...slices(`in${at}`, inputs), ...slices(`out${at}`, outputs)].join(', ')});
always @(posedge apply) in${at} <= all${at}[cycle * ${width} +: ${width}];
always @(posedge show) $display("=${at} %b", out${at});`;
  });
  return `module bench;
reg clk = 0, apply = 0, show = 0;
integer cycle;
${harnesses.join('\n')}
initial begin
  for (cycle = 0; cycle < ${count}; cycle = cycle + 1) begin
    #1 apply = 1;
    #1 show = cycle >= ${openingCycles};
    #1 clk = cycle > 0;
    #1 {clk, apply, show} = 0;
  end
  $finish;
end
endmodule
`;
}

/** The trace of each sample, or the error with which the judge refuses it. */
export async function judged(judge: Judge, samples: readonly Sample[]): Promise<(Trace | Error)[]> {
  if (samples.length === 0) return [];
  try {
    const printed = await inFolder((folder) => {
      const texts = [...samples.map(({ text }) => text), bench(samples)];
      const files = [...samples.map((_, at) => `text${at}.v`), 'bench.v'];
      for (const [at, file] of files.entries()) writeFileSync(join(folder, file), texts[at]);
      return judge.run(files, folder);
    });
    const traces = samples.map((): string[] => []);
    for (const [, at, digits] of printed.matchAll(/^=(\d+) 0(.*)$/gm)) traces[Number(at)].push(digits);
    if (traces.some(({ length }, at) => length !== samples[at].cycles.length - openingCycles))
      throw new Error(`the run ended early:\n${printed.slice(-500)}`);
    return traces;
  } catch (error) {
    if (samples.length === 1) return [error instanceof Error ? error : new Error(String(error))];
    // The text that the judge names runs alone. If it names none, each half runs alone.
    const named = Number(/error.*?\btext(\d+)\.v/i.exec(String(error))?.[1] ?? -1);
    if (named >= 0) {
      const [alone] = await judged(judge, [samples[named]]);
      return (await judged(judge, samples.toSpliced(named, 1))).toSpliced(named, 0, alone);
    }
    const half = samples.length >> 1;
    return [...(await judged(judge, samples.slice(0, half))), ...(await judged(judge, samples.slice(half)))];
  }
}
