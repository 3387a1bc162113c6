/**
 * The whole command as one script, with the bytecode that V8 made of it during the build. Finding, reading and
 * compiling the modules one by one takes several times as long as optimising a small design.
 */
import type { Script } from 'node:vm';

// An `import` of these would also load all that they offer lazily.
const { existsSync, readFileSync } = process.getBuiltinModule('node:fs');
const { createRequire } = process.getBuiltinModule('node:module');
const vm = process.getBuiltinModule('node:vm');

export const bundleUrl = new URL('bundle.cjs', import.meta.url);
export const bytecodeUrl = new URL('bundle.bytecode', import.meta.url);

/** V8 compiles the text afresh if the bytecode is that of another version. */
export function compileBundle(): Script {
  const cachedData = existsSync(bytecodeUrl) ? readFileSync(bytecodeUrl) : undefined;
  return new vm.Script(readFileSync(bundleUrl, 'utf8'), { filename: bundleUrl.href, cachedData });
}

/** A script has no `require`, `import.meta` or `import()` of its own. `scripts/build.js` makes it a function of them. */
export function runBundle(script: Script): void {
  script.runInThisContext()(createRequire(bundleUrl), bundleUrl.href, (specifier: string) => import(specifier));
}
