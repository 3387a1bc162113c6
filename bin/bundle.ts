/**
 * Starts the bundle, which is the whole command as one script, with the bytecode that V8 made of it during the build.
 * Loading the modules one by one takes several times as long as optimising a small design.
 */
import { createRequire } from 'node:module';
import type { Script } from 'node:vm';

const require = createRequire(import.meta.url);
// An `import` of these modules would also load the parts that Node otherwise loads only on first use.
const { existsSync, readFileSync }: typeof import('node:fs') = require('node:fs');
const vm: typeof import('node:vm') = require('node:vm');

export const bundleUrl = new URL('bundle.cjs', import.meta.url);
export const bytecodeUrl = new URL('bundle.bytecode', import.meta.url);

/** V8 compiles the text afresh if the bytecode is that of another version. */
export function compileBundle(): Script {
  const cachedData = existsSync(bytecodeUrl) ? readFileSync(bytecodeUrl) : undefined;
  return new vm.Script(readFileSync(bundleUrl, 'utf8'), { filename: bundleUrl.href, cachedData });
}

/** A script has no `require`, `import.meta` or `import()` of its own. `scripts/build.js` makes it a function of them. */
export function runBundle(script: Script): void {
  script.runInThisContext()(require, bundleUrl.href, (specifier: string) => import(specifier));
}
