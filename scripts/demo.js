/** `npm run demo`: installs and builds what is missing, then turns an example into Verilog and VHDL. */
import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { installPackages, root, run } from './commands.js';

const example = 'examples/counter.ts';
const outputs = ['out/counter.v', 'out/counter.vhd'];

installPackages();
run('npm', ['run', '--silent', 'build']);
mkdirSync(join(root, 'out'), { recursive: true });
for (const output of outputs) {
  run('node', ['dist/bin/rtlc.js', 'opt', example, '-o', output]);
  console.log(`\n${readFileSync(join(root, output), 'utf8').trimEnd()}`);
}
console.log(`\nWrote ${outputs.join(' and ')} from ${example}.`);
