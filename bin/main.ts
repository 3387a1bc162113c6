/** The `rtlc` command. Subcommands load the compiler only when they run, so that `--help` is quick. */

import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { addCheckCommand } from './check.js';
import { addEquivCommand } from './equiv.js';
import { exitCodes } from './exit-codes.js';
import { addExplainCommand } from './explain.js';
import { addListCommand } from './list.js';
import { addOptCommand } from './opt.js';
import { addSimCommand } from './sim.js';
import { printResult } from './standard-output.js';

const { version, description } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));

// Each write deals with its own failure. Without a listener, Node would also throw it.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

let helpOrVersion = '';
const program = new Command('rtlc')
  .description(description)
  .version(version)
  .showHelpAfterError('Run `rtlc --help`, or `rtlc COMMAND --help`, for usage.')
  .configureOutput({
    writeOut: (text) => {
      helpOrVersion += text;
    },
  })
  .exitOverride();
addOptCommand(program);
addCheckCommand(program);
addSimCommand(program);
addEquivCommand(program);
addExplainCommand(program);
addListCommand(program);

program.parseAsync().catch(async (error: unknown) => {
  if (!(error instanceof CommanderError)) throw error;
  process.exitCode = error.exitCode === 0 ? exitCodes.success : exitCodes.usage;
  await printResult(helpOrVersion);
});
