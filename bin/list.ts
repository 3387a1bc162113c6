import type { Command } from 'commander';
import { renderTable } from './table.js';

async function list(): Promise<void> {
  const [{ builtinPasses }, { builtinBackends }] = await Promise.all([
    import('../passes/pipeline.js'),
    import('../backends/builtin.js'),
  ]);
  const passes = builtinPasses.map(({ name, description }) => ['', name, description]);
  const backends = builtinBackends.map(({ name, extensions }) => ['', name, extensions.join(' ')]);
  process.stdout.write(`Passes:\n${renderTable(passes, 3)}\nBack ends:\n${renderTable(backends, 3)}`);
}

export function addListCommand(program: Command): void {
  program.command('list').description('list the passes and the back ends').action(list);
}
