/** Loads the user's TypeScript and JavaScript modules, in whichever package they lie. */
import { readFileSync } from 'node:fs';
import Module from 'node:module';
import { dirname, extname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { register as registerRequire } from 'tsx/cjs/api';
import { register as registerImport } from 'tsx/esm/api';
import { isRecord } from './json.js';

/** The exports of the running copy of rtlc, by the name that they are imported under. */
type Entries = ReadonlyMap<string, object>;

async function runningEntries(): Promise<Entries> {
  // The sources lie one folder below the package's root, and the build two.
  const depth = import.meta.url.endsWith('.ts') ? '..' : '../..';
  const { name, exports } = JSON.parse(readFileSync(new URL(`${depth}/package.json`, import.meta.url), 'utf8'));
  const specifiers = Object.keys(exports).map((path) => name + path.slice(1));
  return new Map(await Promise.all(specifiers.map(async (specifier) => [specifier, await import(specifier)] as const)));
}

const moduleUrl = (source: string): string => `data:text/javascript,${encodeURIComponent(source)}`;

/**
 * Makes `import 'rtlc'` give the running copy. Node 20 runs a resolution hook on another thread, where it cannot reach
 * the exports. So the hook returns a small module that looks them up in a global variable.
 */
async function serveToImport(entries: Entries): Promise<void> {
  const key = `rtlc at ${import.meta.url}`;
  Object.defineProperty(globalThis, Symbol.for(key), { value: entries, configurable: true });
  const standIns = [...entries].map(([specifier, exports]): [string, string] => {
    const lookUp = `globalThis[Symbol.for(${JSON.stringify(key)})].get(${JSON.stringify(specifier)})`;
    return [specifier, moduleUrl(`export const { ${Object.keys(exports)} } = ${lookUp};`)];
  });
  const hook = moduleUrl(`const urls = new Map(${JSON.stringify(standIns)});
    export const resolve = (specifier, context, next) =>
      urls.has(specifier) ? { url: urls.get(specifier), shortCircuit: true } : next(specifier, context);`);
  // Later versions of Node have hooks on the main thread, which run first. Ours has to run before those of tsx.
  const registerHooks = Reflect.get(Module, 'registerHooks');
  if (registerHooks) registerHooks(await import(hook));
  else Module.register(hook);
}

function serveToRequire(entries: Entries): void {
  const load = Reflect.get(Module, '_load');
  Reflect.set(
    Module,
    '_load',
    (specifier: string, ...rest: unknown[]) => entries.get(specifier) ?? load(specifier, ...rest),
  );
}

/**
 * Installs the hooks for the whole process. If tsx had a namespace for them, CommonJS modules would lose their source
 * maps.
 */
async function installHooks(): Promise<void> {
  const entries = await runningEntries();
  registerRequire();
  registerImport();
  await serveToImport(entries);
  serveToRequire(entries);
}

/**
 * Node and tsx know only lower-case extensions. Only `require` accepts new ones, so the file is compiled to CommonJS.
 */
async function requireInAnyCase(file: string): Promise<unknown> {
  const { transformSync } = await import('esbuild');
  const require = Module.createRequire(import.meta.url);
  require.extensions[extname(file)] = (module, path) => {
    const meta = { url: pathToFileURL(path).href, filename: path, dirname: dirname(path) };
    const { code } = transformSync(readFileSync(path, 'utf8'), {
      loader: /ts$/i.test(path) ? 'ts' : 'js',
      format: 'cjs',
      target: `node${process.versions.node}`,
      sourcemap: 'inline',
      sourcefile: path,
      define: { 'import.meta': JSON.stringify(meta) },
    });
    // tsx goes by this name when it lets an import of `./parts.js` find `parts.ts`.
    module.filename = path.replace(/\.\w+$/, (extension) => extension.toLowerCase());
    Reflect.get(module, '_compile').call(module, code, path);
  };
  return { default: require(resolve(file)) };
}

let hooks: Promise<void> | undefined;

/** Runs a module, once for each process, and returns its default export. Its `import 'rtlc'` gets the running copy. */
export async function loadDefaultExport(file: string): Promise<unknown> {
  hooks ??= installHooks();
  await hooks;
  const exports = await (/[A-Z]/.test(extname(file)) ? requireInAnyCase(file) : import(pathToFileURL(file).href));
  const value = isRecord(exports) ? exports.default : undefined;
  // The default export of a CommonJS module is its whole `exports` object. If it was compiled from an ES module, the
  // real default export is inside that object.
  return isRecord(value) && (value.__esModule || 'default' in value) ? value.default : value;
}
