/** `npm run build`: compiles the modules, and then makes the script and the bytecode that `bin/bundle.ts` starts. */
import { chmodSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { attempt, root } from './commands.js';

rmSync(join(root, 'dist'), { recursive: true, force: true });
const compiler = join(root, 'node_modules/typescript/bin/tsc');
if (!attempt(process.execPath, [compiler, '-p', 'tsconfig.build.json'])) process.exit(1);
// npm does this only when it installs, and a linked clone is built again later.
chmodSync(join(root, 'dist/bin/rtlc.js'), 0o755);

const { bundleUrl, bytecodeUrl, compileBundle, runBundle } = await import('../dist/bin/bundle.js');
const standIn = { contents: 'export const importPackage = givenImport;' };
const { metafile } = await build({
  metafile: true,
  absWorkingDir: root,
  entryPoints: ['dist/bin/main.js'],
  outfile: fileURLToPath(bundleUrl),
  bundle: true,
  platform: 'node',
  target: 'node20',
  // The packages that every run needs are bundled. The loader of generators and plugins is never reached.
  external: ['csv-parse', '*/loader.js'],
  banner: { js: "(function (require, givenUrl, givenImport) { 'use strict';" },
  footer: { js: '})' },
  define: { 'import.meta.url': 'givenUrl' },
  plugins: [{ name: 'import', setup: ({ onLoad }) => onLoad({ filter: /run.import\.js$/ }, () => standIn) }],
});
const packages = new Set(
  Object.keys(metafile.inputs).flatMap((path) => path.match(/.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []),
);
const notices = [...packages].map(
  (folder) => `${folder.split('node_modules/').at(-1)}\n\n${readFileSync(join(root, folder, 'LICENSE'), 'utf8')}`,
);
writeFileSync(new URL('bundle.licenses.txt', bundleUrl), notices.join('\n'));

// V8 compiles a function when it is first called, so short runs come first: one from JSON, and one from Verilog.
const [{ emit, uint }, { fifo }] = await Promise.all([import('../dist/browser.js'), import('../dist/lib/index.js')]);
const script = compileBundle();
const samples = [];
for (const [name, backend] of Object.entries({ 'sample.json': 'yosys-json', 'sample.v': 'verilog' })) {
  const [input, output] = [name, `${name}.out.v`].map((each) => join(root, 'dist', each));
  samples.push(input, output);
  writeFileSync(input, emit(fifo({ shape: uint(8), depth: 4 }), backend).text);
  process.argv.splice(2, Infinity, 'opt', input, '-o', output);
  runBundle(script);
}
process.on('exit', () => {
  writeFileSync(bytecodeUrl, script.createCachedData());
  for (const file of samples) rmSync(file, { force: true });
});
