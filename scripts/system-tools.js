/** Finds and installs the system tools that the tests use to check rtlc's output independently. */
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { attempt } from './commands.js';

/** Verilator builds its models with the last two. */
const tools = ['iverilog', 'ghdl', 'verilator', 'yosys', 'gtkwave', 'dot', 'make', 'g++'];

/** Most programs have the name of their Debian package. */
const packageOf = (tool) => (tool === 'dot' ? 'graphviz' : tool);

export function hasTool(tool) {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  return folders.some((folder) => existsSync(join(folder, tool)) || existsSync(join(folder, `${tool}.exe`)));
}

/** The words to put before a command to run it as root, or `undefined` if that is not possible. */
function asRoot() {
  if (process.getuid?.() === 0) return [];
  if (!hasTool('sudo')) return undefined;
  // Without a terminal nobody could type a password.
  return process.stdin.isTTY ? ['sudo'] : ['sudo', '-n'];
}

/** Installs the missing tools where it can, and otherwise prints how to. */
export function installTools() {
  const missing = tools.filter((tool) => !hasTool(tool));
  if (missing.length === 0) return;
  const prefix = hasTool('apt-get') ? asRoot() : undefined;
  if (prefix) {
    console.log(`\nThe tests need ${missing.join(', ')}. Installing with ${[...prefix, 'apt-get'].join(' ')}.`);
    const [program, ...args] = [...prefix, 'env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get'];
    // The update fails if one package source is unreachable, but the installation may still work.
    attempt(program, [...args, 'update']);
    attempt(program, [...args, 'install', '--yes', '--no-install-recommends', ...missing.map(packageOf)]);
  }
  const left = missing.filter((tool) => !hasTool(tool));
  if (left.length === 0) return;
  console.log(`\nCould not install ${left.join(', ')}, so some tests will ${process.env.CI ? 'fail' : 'be skipped'}.`);
  console.log(`On Debian or Ubuntu:\n\n  sudo apt-get install ${left.map(packageOf).join(' ')}`);
}
