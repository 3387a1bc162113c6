import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { emit, readDesign } from '../../../index.js';
import { readers } from '../../frontends/support.js';
import { requireTools, runTool } from '../../support/tools.js';

async function blockRams(file: string): Promise<number> {
  const log = await runTool('yosys', ['-p', 'synth_ice40 -top memories -run :map_ffram; stat', file]);
  return [...log.matchAll(/^ +SB_RAM40_4K\w* +(\d+)$/gm)].reduce((sum, [, count]) => sum + Number(count), 0);
}

test.each(readers)('what is block RAM in the source is block RAM in the output, read by %s', async (reader) => {
  requireTools('yosys');
  const folder = mkdtempSync(join(tmpdir(), 'rtlc-block-ram-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const source = fileURLToPath(new URL('fixtures/memories.v', import.meta.url));
  const design = await readDesign(source, { reader });
  const outputs = [{}, { optimize: false }, { flatten: true }].map((options, index) => {
    writeFileSync(join(folder, `${index}.v`), emit(design, 'verilog', options).text);
    return join(folder, `${index}.v`);
  });
  expect(await Promise.all([source, ...outputs].map(blockRams))).toEqual([7, 7, 7, 7]);
});
