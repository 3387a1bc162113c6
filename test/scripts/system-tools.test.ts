import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';

const script = new URL('../../scripts/system-tools.js', import.meta.url).href;
const present = { iverilog: '', verilator: '', gtkwave: '', dot: '', make: '', 'g++': '' };

/** What `installTools` prints on a machine that has only these shell scripts as programs. */
function installWith(programs) {
  const folder = mkdtempSync(join(tmpdir(), 'rtlc-tools-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, body] of Object.entries(programs)) {
    writeFileSync(join(folder, name), `#!/bin/sh\n${body}\n`, { mode: 0o755 });
  }
  const source = `(await import(${JSON.stringify(script)})).installTools()`;
  return execFileSync(process.execPath, ['--input-type=module', '-e', source], {
    env: { PATH: folder },
    encoding: 'utf8',
  });
}

const withApt = (body) => ({
  ...present,
  sudo: 'shift; "$@"',
  env: 'shift; "$@"',
  'apt-get': `echo "apt-get $*"; ${body}`,
});

test.skipIf(process.platform === 'win32').each([
  ['nothing is missing', { ...present, ghdl: '', yosys: '' }, /^$/],
  ['there is no apt-get', present, /^\nCould not install ghdl, yosys, .*skipped.*sudo apt-get install ghdl yosys\n$/s],
  ['apt-get fails', withApt('exit 100'), /apt-get install --yes.*Could not install ghdl, yosys/s],
  [
    'apt-get works',
    withApt(': > "$PATH/ghdl"; : > "$PATH/yosys"'),
    /^\nThe tests need ghdl, yosys\. Installing .*\napt-get update\napt-get install .* ghdl yosys\n$/,
  ],
])('installing the tools when %s', (_, programs, printed) => {
  expect(installWith(programs)).toMatch(printed);
});
