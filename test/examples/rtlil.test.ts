import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { constant, emit, RtlNetlist, sint } from 'rtlc';
import { checkConformance } from 'rtlc/testing';
import { expect, it, onTestFinished } from 'vitest';
import rtlil from '../../examples/plugins/rtlil/index.js';
import { kitDesigns } from '../../verify/conformance/conformance.js';
import { kitRunner } from '../support/conformance.js';
import { icarus } from '../support/differential.js';
import { requireTools, runTool } from '../support/tools.js';

async function throughYosys({ text }, folder) {
  writeFileSync(join(folder, 'design.il'), text);
  const script = 'read_rtlil design.il; proc; chformal -remove; memory_collect; write_verilog -noattr design.v';
  await runTool('yosys', ['-q', '-p', script], folder);
  return readFileSync(join(folder, 'design.v'), 'utf8');
}

it('passes the kit with Yosys reading its output', async () => {
  requireTools('yosys', 'iverilog');
  expect(await checkConformance(rtlil, kitRunner(icarus, '2005', throughYosys))).toEqual({
    failures: [],
    passed: kitDesigns.map(({ name }) => name).filter((name) => name !== 'pulls'),
    skipped: [{ design: 'pulls', needs: ['pulls'] }],
  });
});

it('gives Yosys the parameters of a black box', async () => {
  requireTools('yosys');
  const folder = mkdtempSync(join(tmpdir(), 'rtlc-rtlil-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const m = new RtlNetlist('top');
  const parameters = { TEXT: 'a "b"\n', ON: true, COUNT: -3, RATIO: 2.5, MASK: constant(-2, sint(40)) };
  m.instance('pad', new RtlNetlist('vendor', { blackBox: true }), {}, { parameters });
  const verilog = await throughYosys(emit(m, rtlil), folder);
  for (const each of [
    '.TEXT("a \\"b\\"\\n")',
    ".ON(1'h1)",
    ".COUNT(-32'sd3)",
    '.RATIO(2.5e+0)',
    ".MASK(40'shfffffffffe)",
  ])
    expect(verilog).toContain(each);
});

it('imports nothing but rtlc and its own files', () => {
  const folder = new URL('../../examples/plugins/rtlil/', import.meta.url);
  const sources = readdirSync(folder).map((name) => readFileSync(new URL(name, folder), 'utf8'));
  const imported = [...sources.join('').matchAll(/from '([^']+)'/g)].map(([, specifier]) => specifier);
  expect(new Set(imported.filter((each) => !/^\.\/\w+\.js$/.test(each)))).toEqual(new Set(['rtlc']));
});
