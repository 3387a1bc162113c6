/** `rtlc opt`: checks and optimises a design, and writes it with a back end. */
import { type Command, Option } from 'commander';
import type { Backend } from '../backends/backend.js';
import type { Options, Pass } from '../backends/options.js';
import { failAt } from '../ir/support/diagnostics.js';
import type { Observer } from '../passes/pipeline.js';
import { addDesignFlags, type DesignFlags, inputsHelp, listOf, parameter, type Setting } from './design-flags.js';
import type { Progress } from './progress.js';
import { addProofFlags, compare, type ProofFlags } from './proof.js';
import type { Run } from './run.js';
import { fileOf } from './standard-output.js';

interface OptFlags extends DesignFlags, ProofFlags {
  readonly verify?: boolean;
  readonly pluginOption?: readonly Setting[];
  readonly output?: string;
  readonly to?: string;
  readonly O: '0' | '1';
  readonly passes?: readonly string[];
  readonly flatten?: boolean;
  readonly stats?: boolean;
  readonly dumpAfter?: readonly string[];
  readonly sourceLines?: boolean;
  readonly powerUpValues: boolean;
  readonly vhdl93?: boolean;
  readonly split?: boolean;
  readonly hierarchy?: boolean;
}

async function chooseBackend(to: string | undefined, file: string | undefined, { plugins }: Run): Promise<Backend> {
  const backends = [...(await import('../backends/builtin.js')).builtinBackends, ...plugins.backends];
  const { backendForFile, backendNamed } = await import('../backends/emit.js');
  return (
    (to === undefined && file !== undefined && backendForFile(file, backends)) ||
    backendNamed(to ?? 'verilog', backends)
  );
}

/** A flag that would do nothing is refused. */
function checkFlags(flags: OptFlags, { name }: Backend, file: string | undefined): void {
  const { vhdl93, hierarchy, split, verify, timeLimit, counterexample } = flags;
  if (!verify && (timeLimit ?? counterexample) !== undefined)
    failAt([], 'usage', '`--time-limit` and `--counterexample` are for a proof', 'add `--verify`');
  if (split && ['json', 'yosys-json', 'dot'].includes(name))
    failAt([], 'usage', `\`--split\` does not apply to \`${name}\``);
  if (vhdl93 && name !== 'vhdl') failAt([], 'usage', `\`--vhdl93\` does not apply to \`${name}\``, 'add `--to vhdl`');
  if (hierarchy && name !== 'dot')
    failAt([], 'usage', `\`--hierarchy\` does not apply to \`${name}\``, 'add `--to dot`');
  if (split && file === undefined) failAt([], 'usage', '`--split` writes several files', 'add `-o DIRECTORY`');
}

/** One observer out of several, of which the first is nearest to the pass. */
function nested(observers: readonly (Observer | undefined)[]): Observer | undefined {
  return observers.reduce((inner, outer) =>
    inner && outer ? (pass, netlist, run) => outer(pass, netlist, () => inner(pass, netlist, run)) : (inner ?? outer),
  );
}

function progressObserver(progress: Progress): Observer {
  return (pass, netlist, run) => {
    progress.show(`${pass.name} on ${netlist.name}`);
    return run();
  };
}

function withProgress(backend: Backend, progress: Progress | undefined): Backend {
  const emit: Backend['emit'] = (design, context) => {
    progress?.show(`writing ${backend.name}`);
    return backend.emit(design, context);
  };
  return { ...backend, emit };
}

function optionsFrom(flags: OptFlags, passes: readonly Pass[] | undefined): Options {
  const { lints, capLints, sourceLines, powerUpValues, flatten, vhdl93, split, hierarchy } = flags;
  const values = flags.pluginOption?.map(([name, value]) => [name, typeof value === 'bigint' ? String(value) : value]);
  const plugin = values && Object.fromEntries(values);
  const optimize = flags.O !== '0';
  return { lints, capLints, sourceLines, powerUpValues, flatten, vhdl93, split, hierarchy, passes, plugin, optimize };
}

async function opt(inputs: readonly string[], flags: OptFlags, run: Run): Promise<void> {
  const [{ emitInPlace }, { passNamed }, { checkOutput }, { checkDirectory, checkFileOrDirectory, writeEmitted }] =
    await Promise.all([
      import('../backends/emit.js'),
      import('../passes/pipeline.js'),
      import('./output.js'),
      import('./output-files.js'),
    ]);
  const { reporter, progress } = run;
  // Reading can take long, so the flags are checked first.
  const file = fileOf(flags.output);
  const counterexample = fileOf(flags.counterexample);
  const backend = withProgress(await chooseBackend(flags.to, file, run), progress);
  const passes = flags.passes?.map((name) => passNamed(name, run.plugins.passes));
  const dumps = flags.dumpAfter && new (await import('./dumps.js')).Dumps(flags.dumpAfter, run.plugins.passes, run.log);
  checkFlags(flags, backend, file);
  if (file !== undefined) (flags.split ? checkDirectory : checkFileOrDirectory)(file, inputs);
  if (counterexample !== undefined) checkOutput(counterexample, inputs);

  const filesRead = [...inputs];
  const top = await run.readDesign(inputs, (path) => {
    filesRead.push(path);
    if (file !== undefined) checkFileOrDirectory(file, [path]);
    if (counterexample !== undefined) checkOutput(counterexample, [path]);
  });
  const statistics = flags.stats ? new (await import('./statistics.js')).Statistics(top) : undefined;
  const observer = nested([statistics?.observer, dumps?.observer, progress && progressObserver(progress)]);
  const options = optionsFrom(flags, passes);
  const original = flags.verify ? (await import('../ir/design/copy.js')).copyDesign(top) : undefined;
  const emitted = emitInPlace(top, backend, options, reporter, observer);
  const { length } = Object.keys(emitted.files);
  if (file === undefined && length > 1)
    failAt([], 'usage', `the back end \`${backend.name}\` writes ${length} files`, 'add `-o DIRECTORY`');
  if (original) {
    const { verdict, report } = await compare(original, top, flags, run);
    run.log(report);
    if (verdict === 'differ') return;
  }
  progress?.stop();
  if (file === undefined) await run.print(emitted.text);
  else writeEmitted(file, emitted, filesRead, flags.split);
  if (statistics) run.log(statistics.render());
  for (const note of dumps?.notes ?? []) reporter.report(note);
}

/** Gathers a flag that can be repeated, and that takes several names with commas between. */
function names(text: string, earlier: readonly string[] = []): string[] {
  return [
    ...earlier,
    ...text
      .split(',')
      .map((name) => name.trim())
      .filter(Boolean),
  ];
}

export function addOptCommand(program: Command): void {
  const command = program
    .command('opt')
    .alias('build')
    .description('check and optimise a design, and write it as HDL')
    .argument('[inputs...]', inputsHelp)
    .addHelpText(
      'after',
      '\nExamples:\n  rtlc opt counter.ts -P width=16 -o counter.vhd\n  rtlc opt core.v alu.v --top core --verify -o clean.v',
    )
    .optionsGroup('Output:')
    .option('-o, --output <file>', 'write here, not to standard output; a directory if there are several files')
    .option('--to <backend>', "the back end; by default that of the output's extension, or verilog")
    .option('--split', 'write a file for each module, and a list of them, into the directory of -o')
    .option('--vhdl93', 'write VHDL-93, not VHDL-2008')
    .option('--hierarchy', "have dot draw the tree of modules, not the top module's logic")
    .option('--source-lines', 'note in comments where each part came from')
    .option('--no-power-up-values', 'leave out the power-up values of registers')
    .optionsGroup('Passes:')
    .addOption(new Option('-O <level>', '-O0 leaves out the optimising passes').choices(['0', '1']).default('1'))
    .option('--passes <a,b>', 'run these in place of the optimising passes; see `rtlc list`', names)
    .option('--plugin-option <name=value>', 'set an option of a plugin; see `rtlc list`', listOf(parameter))
    .option('--flatten', 'replace instances by the contents of their modules')
    .option('--stats', 'print the size of each module before and after, and what each pass did')
    .option('--dump-after <pass>', 'print the IR after this pass, or after `all`', names)
    .optionsGroup('Proof:')
    .option('--verify', 'prove that the passes kept the behaviour, and write nothing if they did not');
  addProofFlags(command);
  addDesignFlags(command).action(async (inputs: string[], flags: OptFlags) => {
    const { runCommand } = await import('./run.js');
    await runCommand(flags, (run) => opt(inputs, flags, run));
  });
}
