/** `rtlc equiv`: proves that two designs behave alike, or finds inputs on which they differ. */
import type { Command } from 'commander';
import { addDesignFlags, type DesignFlags } from './design-flags.js';
import { addProofFlags, compare, type ProofFlags } from './proof.js';
import type { Run } from './run.js';
import { fileOf } from './standard-output.js';

async function equiv(paths: readonly string[], flags: DesignFlags & ProofFlags, run: Run): Promise<void> {
  const { checkOutput } = await import('./output.js');
  const file = fileOf(flags.counterexample);
  const protect = (path: string): void => {
    if (file !== undefined) checkOutput(file, [path]);
  };
  paths.forEach(protect);
  const first = await run.readDesign([paths[0]], protect);
  const second = await run.readDesign([paths[1]], protect);
  await run.print((await compare(first, second, flags, run)).report);
}

export function addEquivCommand(program: Command): void {
  const command = program
    .command('equiv')
    .description('prove that two designs behave alike, or find inputs on which they differ')
    .argument('<a>', 'the reference design; where it gives x, any value is allowed')
    .argument('<b>', 'the design to compare with it')
    .addHelpText('after', '\nExample:\n  rtlc equiv before.v after.v --counterexample difference.csv')
    .optionsGroup('Proof:');
  addDesignFlags(addProofFlags(command)).action(async (a: string, b: string, flags: DesignFlags & ProofFlags) => {
    const { runCommand } = await import('./run.js');
    await runCommand(flags, (run) => equiv([a, b], flags, run));
  });
}
