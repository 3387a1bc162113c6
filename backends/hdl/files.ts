/** Arranges the printed modules as one text, or as one file for each module. */
import type { Files } from '../backend.js';
import type { Options } from '../options.js';
import { type NameRules, NameScope } from './names.js';
import type { HdlModule } from './syntax.js';

/** File systems allow 255 bytes in a name, and Windows allows only a few more for a whole path. */
const longestStem = 100;

/** Rules for names that need no quoting in any file system, shell or file list. Windows reserves some for devices. */
const portable: NameRules = {
  reserved: new Set([
    'con',
    'prn',
    'aux',
    'nul',
    ...[...'0123456789'].flatMap((digit) => [`com${digit}`, `lpt${digit}`]),
  ]),
  caseSensitive: false,
  identifier: /^\w+$/,
  verbatim: () => undefined,
};

/** One text or, with `split`, a file for each module and `TOP.f`, which lists them. The top is the last module. */
export function outputOf<M extends HdlModule>(
  modules: readonly M[],
  print: (module: M) => string,
  extension: string,
  { split }: Options,
): string | { readonly files: Files } {
  if (!split) return modules.map(print).join('\n');
  const stems = modules.map(({ name }) => ({ name: name.slice(0, longestStem) }));
  const topFirst = stems.toReversed();
  new NameScope(portable).claimAll(topFirst);
  const entries = modules.map((module, index) => [stems[index].name + extension, print(module)]);
  const list = entries.map(([name]) => `${name}\n`).join('');
  return { files: Object.fromEntries([...entries, [`${topFirst[0].name}.f`, list]]) };
}
