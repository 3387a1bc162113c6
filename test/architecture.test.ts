/** Checks the rules for which folders and files of the source may import each other. */
import { readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join, posix } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { appendTo } from '../ir/support/collections.js';
import { reachable, stronglyConnected } from '../ir/support/walk.js';

const root = fileURLToPath(new URL('..', import.meta.url));

/** What each folder may import beside itself. `index.ts` imports them all, so only the command may use it. */
const allowed = {
  ir: [],
  passes: ['ir'],
  flat: ['ir', 'passes'],
  sim: ['ir', 'passes', 'flat'],
  backends: ['ir', 'passes'],
  frontends: ['ir'],
  verify: ['ir', 'passes', 'flat', 'sim', 'backends', 'frontends'],
  lib: ['ir'],
  bin: [
    'ir',
    'passes',
    'flat',
    'sim',
    'backends',
    'frontends',
    'verify',
    'lib',
    'index.js',
    'plugins.js',
    'package.json',
  ],
};
const browserSafe = ['ir', 'passes', 'flat', 'sim', 'backends', 'lib'];
/** Each subfolder of `ir` may import those before it. */
const irLayers = ['support', 'formats', 'lints', 'core', 'logic', 'design', 'builder', 'language'];
/** They join the layers. A subfolder may name them as types. */
const publicClasses = ['ir/memory.ts', 'ir/netlist.ts', 'ir/signal.ts'];

/** Static, bare and dynamic imports, and re-exports. An `import type` is gone at run time. */
function importsIn(source) {
  const forms = /^(?:import|export)\b[^;'"`=]*?\bfrom\s*'([^']+)'|^import\s*'([^']+)'|\bimport\(\s*'([^']+)'/gm;
  return [...source.matchAll(forms)].map((match) => ({
    specifier: match[1] ?? match[2] ?? match[3],
    atRunTime: !/^\w+ type\b/.test(match[0]),
  }));
}

const sourcesIn = (folder) =>
  readdirSync(join(root, folder), { recursive: true })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => `${folder}/${name.replaceAll('\\', '/')}`);

const imports = Object.keys(allowed).flatMap((folder) =>
  sourcesIn(folder).flatMap((file) =>
    importsIn(readFileSync(join(root, file), 'utf8')).map(({ specifier, atRunTime }) => {
      const own = specifier.startsWith('.') ? posix.join(posix.dirname(file), specifier) : undefined;
      return { folder, file, specifier, atRunTime, target: /^rtlc(\/|$)/.test(specifier) ? 'index.js' : own };
    }),
  ),
);

/** For each file, the files that loading it loads. */
const loads = new Map();
for (const { file, target, atRunTime } of imports) {
  if (target && atRunTime) appendTo(loads, file, target.replace(/\.js$/, '.ts'));
}
const loadedBy = (file) => loads.get(file) ?? [];
const layerOf = (path) => (path.startsWith('ir/') ? irLayers.indexOf(path.split('/')[1]) : -1);

const offenders = (isWrong) => imports.filter(isWrong).map(({ file, specifier }) => `${file} imports ${specifier}`);

test('every form of import is seen', () => {
  const source = "import type {\n  A,\n} from 'a';\nexport * from 'b';\nimport 'c';\nconst d = await import('d');";
  const seen = importsIn(source).map(({ specifier, atRunTime }) => `${specifier} ${atRunTime}`);
  expect(seen).toEqual(['a false', 'b true', 'c true', 'd true']);
  expect(offenders(({ target }) => target === 'ir/design/design.js')).toContain(
    'passes/pass.ts imports ../ir/design/design.js',
  );
});

test('each folder imports only what the layout allows', () => {
  const crosses = ({ folder, target }) => target && ![folder, ...allowed[folder]].includes(target.split('/')[0]);
  expect(offenders(crosses)).toEqual([]);
});

test('no folders import each other in a cycle', () => {
  // A folder and its own subfolders are one unit, so imports are compared at the first folder in which the paths differ.
  const edges = new Map();
  for (const { file, target = file } of imports) {
    const [from, to] = [file, target].map((path) => path.split('/').slice(0, -1));
    const fork = from.findIndex((name, at) => name !== to[at]);
    if (fork < 0 || fork >= to.length) continue;
    const [importer, imported] = [from, to].map((names) => names.slice(0, fork + 1).join('/'));
    edges.set(importer, [...(edges.get(importer) ?? []), imported]);
  }
  expect(edges.get('passes')).toContain('ir');
  const components = stronglyConnected(edges.keys(), (folder) => edges.get(folder) ?? []);
  expect(components.filter(({ length }) => length > 1)).toEqual([]);
});

test('only the public classes lie outside the subfolders of `ir`, and those import each other in order', () => {
  expect(sourcesIn('ir').filter((file) => layerOf(file) < 0)).toEqual(publicClasses);
  expect(offenders(({ file, target = file }) => layerOf(file) >= 0 && layerOf(target) > layerOf(file))).toEqual([]);
});

test('the core of `ir` and its logic load neither the builder nor the language', () => {
  const highest = irLayers.indexOf('logic');
  const isLow = (file) => layerOf(file) >= 0 && layerOf(file) <= highest;
  const loaded = [...reachable(sourcesIn('ir').filter(isLow), loadedBy)];
  expect(loaded).toContain('ir/core/store.ts');
  expect(loaded.filter((file) => !isLow(file))).toEqual([]);
});

test('at most four files load each other in a circle', () => {
  expect(loadedBy('ir/netlist.ts')).toContain('ir/core/store.ts');
  expect(stronglyConnected(loads.keys(), loadedBy).filter(({ length }) => length > 4)).toEqual([]);
});

test('the folders that run in a browser import nothing of Node', () => {
  expect(offenders(({ folder, specifier }) => browserSafe.includes(folder) && isBuiltin(specifier))).toEqual([]);
});

test('the Verilog reader loads nothing of Node, and its stages import each other in order', () => {
  const loaded = reachable(['frontends/verilog/read.ts'], loadedBy);
  expect(loaded).toContain('frontends/verilog/lower/contents.ts');
  expect(offenders(({ file, specifier }) => loaded.has(file) && isBuiltin(specifier))).toEqual([]);
  const stages = ['text', 'syntax', 'model', 'execute', 'elaborate', 'lower'];
  const stageOf = (path) => (path.startsWith('frontends/verilog/') ? stages.indexOf(path.split('/')[2]) : -1);
  expect(offenders(({ file, target = file }) => stageOf(file) >= 0 && stageOf(target) > stageOf(file))).toEqual([]);
});

test('the source imports only packages that are installed with it', () => {
  const { dependencies, optionalDependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const installed = Object.keys({ ...dependencies, ...optionalDependencies });
  const isInstalled = (specifier) => installed.some((name) => `${specifier}/`.startsWith(`${name}/`));
  expect(offenders(({ specifier, target }) => !target && !isBuiltin(specifier) && !isInstalled(specifier))).toEqual([]);
});
