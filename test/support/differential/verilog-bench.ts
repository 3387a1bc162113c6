/** Writes the Verilog test bench that Icarus and Verilator run. */
import { type Placed, sampleWidth, wordWidth } from './stimulus.js';

/** Verilator prints at most 8,192 bits at once. */
const printedAtOnce = 4096;

function harness({ job, top, instants }: Placed, index: number): { declarations: string[]; run: string[] } {
  const declarations = [`// ${job.stem}`, `reg [${wordWidth(job) - 1}:0] words${index} [0:${instants - 1}];`];
  const fields = ['sample'];
  const nets: string[] = [];
  const outputs: string[] = [];
  for (const port of job.netlist.ports.filter(({ width }) => width > 0)) {
    const net = `net${index}_${nets.length}`;
    const range = `[${port.width - 1}:0]`;
    const field = (name: string): string => {
      declarations.push(`reg ${range} ${name} = 0;`);
      fields.push(name);
      return name;
    };
    nets.push(net);
    if (port.direction !== 'input') {
      outputs.push(net);
      declarations.push(`wire ${range} ${net};`);
    }
    if (port.direction === 'inout') {
      const enable = field(`${net}_enable`);
      const value = field(`${net}_value`);
      for (let bit = 0; bit < port.width; bit++) {
        declarations.push(`assign ${net}[${bit}] = ${enable}[${bit}] ? ${value}[${bit}] : 1'bz;`);
      }
    } else if (port.direction === 'input' && job.clocks.includes(port)) {
      const value = field(`${net}_value`);
      declarations.push(`wire ${range} ${net} = {${port.width}{live}} & ${value};`);
    } else if (port.direction === 'input') field(net);
  }
  declarations.push(`${top} design${index} (${nets.join(', ')});`);

  const prints: string[] = [];
  if (outputs.length > 0) {
    declarations.push(`reg [${sampleWidth(job) - 1}:0] seen${index};`);
    prints.push(`seen${index} = {${outputs.join(', ')}};`);
  }
  for (let end = sampleWidth(job); end > 0; end -= printedAtOnce) {
    prints.push(`$fwrite(results, "%b", seen${index}[${end - 1}:${Math.max(0, end - printedAtOnce)}]);`);
  }
  const run = [
    `$readmemb("${job.stem}.txt", words${index});`,
    `for (step = 0; step < ${instants}; step = step + 1) begin`,
    `  {${fields.join(', ')}} = words${index}[step];`,
    `  #1 if (sample) begin ${prints.join(' ')} $fwrite(results, "\\n"); end`,
    'end',
  ];
  return { declarations, run };
}

/**
 * The module `rtlc_bench`, which plays the jobs one after the other and writes `results.txt`.
 *
 * Inputs go from `x` to 0 at time 0, which wakes `always @*` blocks and asynchronous resets as it must. On a clock that
 * would be a falling edge, so clocks are 0 from before time 0. Icarus carries that through wires, ports, `~` and `&`,
 * but not through `|`, `^` or a process: a clock behind those must not start at the level that follows its edge.
 */
export function verilogBench(placed: readonly Placed[]): string {
  const harnesses = placed.map(harness);
  return `module rtlc_bench;
  integer results, step;
  reg sample, started, never;
  // Both are x until the run starts, and Icarus works this 0 out before any process waits for an edge.
  wire live = started !== never;
  ${harnesses.flatMap(({ declarations }) => declarations).join('\n  ')}
  initial begin
    results = $fopen("results.txt", "w");
    #1 started = 1;
    #1;
    ${harnesses.flatMap(({ run }) => run).join('\n    ')}
    $fclose(results);
    $finish;
  end
endmodule
`;
}
