/** Adds a kind of cell to a copy of the source, and asks the compiler where it has to be handled. */
import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';

const root = fileURLToPath(new URL('..', import.meta.url));

test('a new kind of cell does not compile until every place that must handle it does', () => {
  const copy = mkdtempSync(join(tmpdir(), 'rtlc-exhaustive-'));
  try {
    const filter = (path) => !/^(node_modules|dist|out|test|\.git)\b/.test(path.slice(root.length));
    cpSync(root, copy, { recursive: true, filter });
    symlinkSync(join(root, 'node_modules'), join(copy, 'node_modules'), 'junction');
    const cells = join(copy, 'ir/core/cells.ts');
    const trial = "export type Cell = { readonly kind: 'trial'; readonly location?: SourceLocation } |";
    writeFileSync(cells, readFileSync(cells, 'utf8').replace(/export type Cell =\s*\|?/, trial));
    const compiler = join(root, 'node_modules/typescript/bin/tsc');
    const { stdout } = spawnSync(process.execPath, [compiler, '-p', '.'], { cwd: copy, encoding: 'utf8' });
    expect(stdout.match(/^[\w/-]+\.ts(?=\()/gm)).toEqual(
      expect.arrayContaining([
        'backends/dot/boxes.ts',
        'backends/features.ts',
        'backends/hdl/module.ts',
        'backends/json/json.ts',
        'backends/yosys/yosys-json.ts',
        'flat/flatten.ts',
        'frontends/rtlc/cells.ts',
        'ir/core/nodes.ts',
        'ir/design/print.ts',
        'ir/design/validate.ts',
        'passes/remove-unconnected.ts',
        'sim/interpreter/interpreter.ts',
      ]),
    );
  } finally {
    rmSync(copy, { recursive: true });
  }
});
