import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join, posix } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { stronglyConnected } from '../ir/walk.js';

const root = fileURLToPath(new URL('..', import.meta.url));

/** What each folder may import beside itself. `index.ts` imports them all, so only the command may use it. */
const allowed = {
  ir: [],
  passes: ['ir'],
  backends: ['ir', 'passes'],
  frontends: ['ir'],
  verify: ['ir', 'passes', 'backends', 'frontends'],
  lib: ['ir'],
  bin: ['ir', 'passes', 'backends', 'frontends', 'verify', 'lib', 'index.js', 'plugins.js', 'package.json'],
};
const browserSafe = ['ir', 'passes', 'backends', 'lib'];

/** Types count too: static, bare and dynamic imports, and re-exports. */
function specifiersIn(source) {
  const forms = /^(?:import|export)\b[^;'"`=]*?\bfrom\s*'([^']+)'|^import\s*'([^']+)'|\bimport\(\s*'([^']+)'/gm;
  return [...source.matchAll(forms)].map((match) => match[1] ?? match[2] ?? match[3]);
}

const imports = Object.keys(allowed)
  .filter((folder) => existsSync(join(root, folder)))
  .flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true })
      .filter((name) => name.endsWith('.ts'))
      .map((name) => `${folder}/${name.replaceAll('\\', '/')}`)
      .flatMap((file) =>
        specifiersIn(readFileSync(join(root, file), 'utf8')).map((specifier) => {
          const own = specifier.startsWith('.') ? posix.join(posix.dirname(file), specifier) : undefined;
          return { folder, file, specifier, target: /^rtlc(\/|$)/.test(specifier) ? 'index.js' : own };
        }),
      ),
  );

const offenders = (isWrong) => imports.filter(isWrong).map(({ file, specifier }) => `${file} imports ${specifier}`);

test('every form of import is seen', () => {
  const source = "import type {\n  A,\n} from 'a';\nexport * from 'b';\nimport 'c';\nconst d = await import('d');";
  expect(specifiersIn(source)).toEqual(['a', 'b', 'c', 'd']);
  expect(offenders(({ target }) => target === 'ir/design.js')).toContain('passes/pass.ts imports ../ir/design.js');
});

test('each folder imports only what the layout allows', () => {
  const crosses = ({ folder, target }) => target && ![folder, ...allowed[folder]].includes(target.split('/')[0]);
  expect(offenders(crosses)).toEqual([]);
});

test('no folders import each other in a cycle', () => {
  // A folder and its own subfolders are one unit, so imports are compared where the two paths part.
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

test('the folders that run in a browser import nothing of Node', () => {
  expect(offenders(({ folder, specifier }) => browserSafe.includes(folder) && isBuiltin(specifier))).toEqual([]);
});

test('the source imports only packages that are installed with it', () => {
  const { dependencies, optionalDependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const installed = Object.keys({ ...dependencies, ...optionalDependencies });
  const isInstalled = (specifier) => installed.some((name) => `${specifier}/`.startsWith(`${name}/`));
  expect(offenders(({ specifier, target }) => !target && !isBuiltin(specifier) && !isInstalled(specifier))).toEqual([]);
});
