/** `rtlc check`: reports the errors and warnings of a design. */
import type { Command } from 'commander';
import { addDesignFlags, type DesignFlags, inputsHelp } from './design-flags.js';

const examples = `
Examples:
  rtlc check counter.ts --deny warnings
  rtlc check core.v --allow unused --message-format json`;

export function addCheckCommand(program: Command): void {
  const command = program
    .command('check')
    .description('report the errors and warnings of a design')
    .argument('[inputs...]', inputsHelp)
    .addHelpText('after', examples);
  addDesignFlags(command).action(async (inputs: string[], flags: DesignFlags) => {
    const [{ runCommand }, { runChecks }] = await Promise.all([import('./run.js'), import('../passes/pipeline.js')]);
    const { lints, capLints, messageFormat } = flags;
    await runCommand({ ...flags, diagnosticsAreOutput: messageFormat === 'json' }, async (run) => {
      const top = await run.readDesign(inputs);
      run.progress?.show(`checking ${top.name}`);
      runChecks(top, { lints, capLints }, run.reporter);
    });
  });
}
