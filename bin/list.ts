/** `rtlc list`: lists the passes and the back ends. */
import type { Command } from 'commander';
import type { Configurable } from '../passes/plugin-options.js';
import { addPluginFlag, type DesignFlags } from './design-flags.js';
import type { Run } from './run.js';
import { renderTable } from './table.js';

function rowsOf({ name, options = {} }: Configurable, summary: string): string[][] {
  const own = Object.entries(options).map(([option, each]) => ['', `  ${option}=${each.default}`, each.description]);
  return [['', name, summary], ...own];
}

async function list({ plugins, print }: Run): Promise<void> {
  const [{ builtinPasses }, { builtinBackends }] = await Promise.all([
    import('../passes/pipeline.js'),
    import('../backends/builtin.js'),
  ]);
  const passes = [...builtinPasses, ...plugins.passes].flatMap((pass) => rowsOf(pass, pass.description));
  const backends = [...builtinBackends, ...plugins.backends].flatMap((backend) =>
    rowsOf(backend, backend.extensions.join(' ')),
  );
  await print(`Passes:\n${renderTable(passes, 3)}\nBack ends:\n${renderTable(backends, 3)}`);
}

export function addListCommand(program: Command): void {
  const command = program
    .command('list')
    .description('list the passes and the back ends, with the options of plugins')
    .addHelpText('after', '\nExample:\n  rtlc list --plugin ./rtlil.ts');
  addPluginFlag(command).action(async ({ plugin }: Pick<DesignFlags, 'plugin'>) => {
    const { runCommand } = await import('./run.js');
    await runCommand({ plugin, messageFormat: 'human' }, list);
  });
}
