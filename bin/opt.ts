import { type Command, Option } from 'commander';
import type { Backend } from '../backends/backend.js';
import { addDesignFlags, type DesignFlags } from './design-flags.js';
import type { Run } from './run.js';

interface OptFlags extends DesignFlags {
  readonly output?: string;
  readonly to?: string;
  readonly O: '0' | '1';
  readonly sourceLines?: boolean;
  readonly powerUpValues: boolean;
}

async function chooseBackend(to: string | undefined, file: string | undefined): Promise<Backend> {
  const { backendForFile, backendNamed } = await import('../backends/emit.js');
  return (to === undefined && file !== undefined && backendForFile(file)) || backendNamed(to ?? 'verilog');
}

async function opt(inputs: readonly string[], flags: OptFlags, run: Run): Promise<void> {
  const [{ emitInPlace }, { checkOutput, writeOutput }] = await Promise.all([
    import('../backends/emit.js'),
    import('./output.js'),
  ]);
  const file = flags.output === '-' || flags.output === '/dev/stdout' ? undefined : flags.output;
  const backend = await chooseBackend(flags.to, file);
  if (file !== undefined) checkOutput(file, inputs);
  const top = await run.readDesign(inputs, (path) => file !== undefined && checkOutput(file, [path]));
  const { lints, capLints, sourceLines, powerUpValues } = flags;
  const options = { lints, capLints, sourceLines, powerUpValues, optimize: flags.O !== '0' };
  const { text } = emitInPlace(top, backend, options, run.reporter);
  if (file === undefined) await run.print(text);
  else writeOutput(file, text);
}

export function addOptCommand(program: Command): void {
  const command = program
    .command('opt')
    .alias('build')
    .description('check and optimise a design, and write it as HDL')
    .argument('<inputs...>', 'a generator (.ts, .js), Verilog (.v, .sv) or Yosys JSON; - is standard input')
    .optionsGroup('Output:')
    .option('-o, --output <file>', 'write here, not to standard output')
    .option('--to <backend>', "the back end; by default that of the output's extension, or verilog")
    .addOption(new Option('-O <level>', '-O0 leaves out the optimising passes').choices(['0', '1']).default('1'))
    .option('--source-lines', 'note in comments where each part came from')
    .option('--no-power-up-values', 'leave out the power-up values of registers');
  addDesignFlags(command).action(async (inputs: string[], flags: OptFlags) => {
    const { runCommand } = await import('./run.js');
    await runCommand(flags, (run) => opt(inputs, flags, run));
  });
}
