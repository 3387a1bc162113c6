/** Finds the file of a module that the user names by its path or by its package. */
import { spawnSync } from 'node:child_process';
import { isAbsolute, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isFile } from './input.js';

/** Node 20 resolves an `import` only relative to the importing module. So this starts another Node in `folder`. */
function packageEntry(name: string, folder: string): string | undefined {
  const program = 'process.stdout.write(import.meta.resolve(process.argv[1]))';
  const { stdout } = spawnSync(process.execPath, ['--input-type=module', '--eval', program, '--', name], {
    cwd: folder,
    encoding: 'utf8',
  });
  return stdout?.startsWith('file:') ? fileURLToPath(stdout) : undefined;
}

export function resolveModule(specifier: string, folder: string): string | undefined {
  const path = resolve(folder, specifier);
  if (isFile(path)) return path;
  const entry = isAbsolute(specifier) || specifier.startsWith('.') ? undefined : packageEntry(specifier, folder);
  return entry !== undefined && isFile(entry) ? entry : undefined;
}
