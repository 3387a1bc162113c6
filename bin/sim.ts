/** `rtlc sim`: simulates a design, and prints a table, a waveform or a VCD. */
import { setImmediate } from 'node:timers/promises';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { cyclesOf } from '../ir/formats/stimulus.js';
import type { Replay } from '../sim/replay.js';
import type { Simulator, SimulatorOptions } from '../sim/simulator.js';
import { addDesignFlags, type DesignFlags, inputsHelp } from './design-flags.js';
import type { Run } from './run.js';
import { isStandardOutput } from './standard-output.js';
import { tableInParts } from './table.js';

interface SimFlags extends DesignFlags, SimulatorOptions {
  readonly cycles?: number;
  readonly stimulus?: string;
  readonly vcd?: string;
  readonly clock?: string;
  readonly format?: 'table' | 'wave';
}

const defaultCycles = 10;
/** How many rows, or traced cycles, pass between two writes to standard output. */
const batchSize = 1024;

/** Runs the simulation and prints as it goes. What led up to a failed assertion is printed and traced too. */
async function simulate(replay: Replay, simulator: Simulator, flags: SimFlags, run: Run): Promise<void> {
  const { OutputFile } = await import('./output.js');
  const piped = isStandardOutput(flags.vcd);
  const file = flags.vcd === undefined || piped ? undefined : new OutputFile(flags.vcd);
  const pending: string[] = [];
  const rows = [replay.header];
  const table = piped || flags.format === 'wave' ? undefined : tableInParts(0);
  let hasReader = true;
  const flush = async (): Promise<void> => {
    const text = pending.splice(0).join('') + (table?.(rows) ?? '');
    rows.length = 0;
    if (text !== '') hasReader = await run.print(text);
  };
  try {
    const vcd = flags.vcd === undefined ? undefined : simulator.vcd(file?.write ?? ((text) => pending.push(text)));
    const waveform = flags.format === 'wave' ? simulator.waveform() : undefined;
    try {
      for await (const row of replay.run(simulator)) {
        if (row && rows.push(row) < batchSize) continue;
        if (row || piped) await flush();
        // If a reader such as `head` has closed the pipe, the run continues only to write a file or to compare outputs.
        if (!hasReader && !file && flags.stimulus === undefined) break;
        // Lets an interrupt remove the unfinished file.
        await setImmediate();
      }
    } finally {
      vcd?.close();
      file?.commit();
      if (waveform) pending.push(`${waveform}\n`);
      await flush();
    }
  } finally {
    file?.close();
  }
}

async function sim(inputs: readonly string[], flags: SimFlags, run: Run): Promise<void> {
  const [
    { Replay },
    { Simulator },
    { readInput },
    { readStimulus },
    { copyDesign },
    { failAt },
    { runChecks },
    output,
  ] = await Promise.all([
    import('../sim/replay.js'),
    import('../sim/simulator.js'),
    import('../frontends/input.js'),
    import('../frontends/stimulus/read.js'),
    import('../ir/design/copy.js'),
    import('../ir/support/diagnostics.js'),
    import('../passes/pipeline.js'),
    import('./output.js'),
  ]);
  const { engine, seed, clock, vcd, format, lints, capLints } = flags;
  if (flags.stimulus === '-' && inputs.includes('-')) {
    failAt([], 'usage', 'the design and the stimulus cannot both come from standard input');
  }
  if (format && isStandardOutput(vcd))
    failAt([], 'usage', `the VCD and the ${format} cannot both go to standard output`);
  if (seed !== undefined && engine === 'interpreter') {
    failAt([], 'usage', 'the interpreter takes no seed', 'it shows state without a power-up value as x');
  }
  const protect = (path: string): void => {
    if (vcd !== undefined && !isStandardOutput(vcd)) output.checkOutput(vcd, [path]);
  };
  // Reading the design can take long, so the other files are tried first.
  inputs.concat(flags.stimulus ?? []).forEach(protect);
  const csv = flags.stimulus === undefined ? undefined : await readInput(flags.stimulus);

  const top = await run.readDesign(inputs, protect);
  if (top.blackBox) failAt([], 'black-box', `\`${top.name}\` is a black box, so there is nothing to simulate`);
  runChecks(copyDesign(top), { lints, capLints }, run.reporter);
  const report = run.reporter.report.bind(run.reporter);
  const stimulus = csv && readStimulus(csv, top, { fourState: engine === 'interpreter', onNote: report });
  const cycles = flags.cycles ?? (stimulus ? cyclesOf(stimulus) : defaultCycles);
  const batch = vcd === undefined ? Number.POSITIVE_INFINITY : batchSize;
  const replay = new Replay(top, { stimulus, cycles, clock, everyCycle: format === 'table', batch, report });
  run.progress?.show(`simulating ${top.name}`);
  await simulate(replay, new Simulator(top, { engine, seed }), flags, run);
}

function wholeNumber(text: string): number {
  const number = /^(\d[\d_]*(e\d+)?|0x[\da-f]+)$/i.test(text) ? Number(text.replaceAll('_', '')) : Number.NaN;
  if (!Number.isSafeInteger(number)) throw new InvalidArgumentError('Write a whole number from 0.');
  return number;
}

export function addSimCommand(program: Command): void {
  const engine = new Option('--engine <name>', 'wasm is fast; the interpreter shows x and z');
  const format = new Option('--format <format>', 'print every cycle, as a table or a text waveform');
  const command = program
    .command('sim')
    .description('simulate a design, and compare its outputs with those expected')
    .argument('[inputs...]', inputsHelp)
    .addHelpText('after', '\nExample:\n  rtlc sim counter.ts --stimulus inputs.csv --vcd counter.vcd')
    .optionsGroup('Simulation:')
    .option('--cycles <n>', `by default one for each row of the stimulus, or ${defaultCycles}`, wholeNumber)
    .option(
      '--stimulus <file>',
      'a CSV or a table with port names, then inputs and expected outputs for each cycle; - is standard input',
    )
    .option('--clock <name>', 'the input to tick, where several could be')
    .addOption(engine.choices(['wasm', 'interpreter']).default('wasm'))
    .option('--seed <n>', 'start state that has no power-up value with random bits', wholeNumber)
    .optionsGroup('Output:')
    .addOption(format.choices(['table', 'wave']))
    .option('--vcd <file>', 'write a waveform of every named signal here; - is standard output');
  addDesignFlags(command).action(async (inputs: string[], flags: SimFlags) => {
    const { runCommand } = await import('./run.js');
    await runCommand(flags, (run) => sim(inputs, flags, run));
  });
}
