import { expect, test } from 'vitest';
import { type Diagnostic, RtlNetlist, readDesign } from '../../index.js';
import { failureOf, folderWith } from './support.js';

test('a generator gets the running copy of rtlc, and its parameters', async () => {
  const path = folderWith({
    'design.mjs': `import { RtlNetlist, uint } from 'rtlc';
      export default ({ width }) => {
        const parent = new RtlNetlist('parent');
        const child = new RtlNetlist('child');
        parent.instance('u', child, { a: child.input('a', uint(width)).width });
        return parent;
      };`,
  });
  const warnings: Diagnostic[] = [];
  const options = { top: 'child', parameters: { width: 5, widht: 6 }, onDiagnostic: (each) => warnings.push(each) };
  const netlist = await readDesign(path('design.mjs'), options);
  expect(netlist).toBeInstanceOf(RtlNetlist);
  expect([netlist.name, netlist.ports[0].width]).toEqual(['child', 5]);
  expect(warnings).toMatchObject([{ code: 'unused-parameter', help: 'did you mean `width`?' }]);
});

test('forms that Node cannot load are refused by name', async () => {
  const path = folderWith({ 'b.ts': Buffer.from('\uFEFFexport {}', 'utf16le') });
  expect((await failureOf(readDesign(path('b.ts')))).message).toBe('a generator cannot be in UTF-16');
});
