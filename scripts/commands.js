/** Helpers of the scripts in this folder. They may run before any package is installed, so they need only Node. */
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

/** Runs a program in the project's folder and returns whether it succeeded. */
export function attempt(program, args) {
  const { status, error } = spawnSync(program, args, { cwd: root, stdio: 'inherit' });
  if (error) console.error(`cannot run ${program}: ${error.message}`);
  return status === 0;
}

/** Announces a command, runs it, and ends the script if it fails. */
export function run(name, args) {
  const command = [name, ...args].join(' ');
  console.log(`\n$ ${command}`);
  // On Windows `npm` is a batch file, which needs a shell. Its script does not.
  const npm = process.env.npm_execpath;
  const succeeded =
    name === 'npm' && npm?.endsWith('npm-cli.js')
      ? attempt(process.execPath, [npm, ...args])
      : attempt(name === 'node' ? process.execPath : name, args);
  if (succeeded) return;
  console.error(`\n\`${command}\` failed.`);
  process.exit(1);
}

function readJson(path) {
  return existsSync(join(root, path)) ? JSON.parse(readFileSync(join(root, path), 'utf8')) : undefined;
}

/** Installs the packages of the lock file, unless they are all there. */
export function installPackages() {
  const { packages } = readJson('package-lock.json');
  // Optional packages are mostly binaries for other platforms, so only those that we ask for ourselves count.
  const wanted = Object.entries(packages).filter(
    ([path, { optional }]) =>
      path && (!optional || packages[''].optionalDependencies?.[path.replace('node_modules/', '')]),
  );
  if (wanted.every(([path, { version }]) => readJson(join(path, 'package.json'))?.version === version)) return;
  run('npm', ['ci', '--include=dev', '--include=optional', '--no-audit', '--no-fund']);
}
