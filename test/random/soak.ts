/** `npm run soak`: runs the random tests for a given time or number of designs. Design `n` has the seed `--seed` + `n`. */
import { randomInt } from 'node:crypto';
import { Command, InvalidArgumentError } from 'commander';
import { designOf } from '../../ir/design/design.js';
import { printNetlist } from '../../ir/design/print.js';
import { ghdl, icarus, verilator } from '../support/differential.js';
import { hasTool } from '../support/tools.js';
import { caseOf } from './build.js';
import { type Failure, failuresAmong, shrunk } from './search.js';
import { judges } from './verilog/judges.js';
import { soakVerilog } from './verilog/soak.js';

const batch = 100;

function amount(text: string): number {
  if (!/^\d+(\.\d+)?$/.test(text)) throw new InvalidArgumentError('Give a number from 0.');
  return Number(text);
}

function count(text: string): number {
  if (!/^\d{1,9}$/.test(text)) throw new InvalidArgumentError('Give a whole number of up to nine digits.');
  return Number(text);
}

const command = new Command('npm run soak --')
  .option(
    '--designs <count>',
    'designs to compare in process (default: 1000, no limit with --minutes, none with --verilog)',
    count,
  )
  .option('--tools <count>', 'how many of them also run in Icarus and GHDL', count, 0)
  .option('--verilator <count>', 'how many of them also run in Verilator', count, 0)
  .option('--verilog <count>', 'random Verilog modules to read and compare with Icarus or Verilator', count, 0)
  .option('--minutes <time>', 'start no more designs after this time', amount)
  .option('--seed <seed>', 'the seed of the first design (default: a random one)', count)
  .option('--shrink <seconds>', 'the time to spend on shrinking a failure', amount, 60)
  .option('--keep-going', 'do not stop at the first failure')
  .parse();
const options = command.opts();
const { minutes = Number.POSITIVE_INFINITY, seed = randomInt(1e8) } = options;
const usual = options.minutes === undefined ? 1000 : Number.POSITIVE_INFINITY;
const { designs = options.verilog > 0 ? 0 : usual } = options;
const quotas = [
  { runner: icarus(), quota: options.tools },
  { runner: ghdl(), quota: options.tools },
  { runner: verilator(), quota: options.verilator },
].filter(({ quota }) => quota > 0);
const users = [...quotas.map(({ runner }) => runner), ...(options.verilog > 0 ? Object.values(judges) : [])];
const missing = [...new Set(users.flatMap(({ tools }) => tools))].filter((tool) => !hasTool(tool));
if (missing.length > 0) command.error(`error: this run needs ${missing.join(' and ')}`);

async function show(failure: Failure): Promise<void> {
  console.log(`\nSeed ${failure.seed} fails: ${failure.message}`);
  if (options.shrink === 0) return;
  const { recipe, message } = await shrunk(failure, options.shrink);
  console.log(`Shrunk: ${message}\n${JSON.stringify(recipe)}`);
  try {
    for (const module of designOf(caseOf(recipe, 'shrunk').netlist).modules) console.log(printNetlist(module));
  } catch {
    console.log('The builder refuses this recipe.');
  }
}

console.log(`Starting at seed ${seed}`);
const start = Date.now();
let done = 0;
let failed = 0;
const summary = (): string => {
  const tools = quotas.map(({ runner, quota }) => `, ${Math.min(done, quota)} in ${runner.name}`).join('');
  return `${done} designs${tools}: ${failed} failures in ${Math.round((Date.now() - start) / 1000)} s`;
};
while (done < designs && Date.now() - start < minutes * 60_000 && (failed === 0 || options.keepGoing)) {
  const open = quotas.filter(({ quota }) => quota > done);
  const end = Math.min(done + batch, designs, ...open.map(({ quota }) => quota));
  const seeds = Array.from({ length: end - done }, (_, at) => seed + done + at);
  const failures = await failuresAmong(
    seeds,
    open.map(({ runner }) => runner),
  );
  for (const failure of options.keepGoing ? failures : failures.slice(0, 1)) await show(failure);
  done = end;
  failed += failures.length;
  if (done % 1000 === 0 && done < designs) console.log(summary());
}
if (designs > 0) console.log(summary());
if (options.verilog > 0 && (failed === 0 || options.keepGoing)) {
  const { verilog, shrink, keepGoing } = options;
  failed += await soakVerilog({ seed, count: verilog, deadline: start + minutes * 60_000, shrink, keepGoing });
}
process.exitCode = failed > 0 ? 1 : 0;
