/** Runs a generator file. That is a module whose default export is a netlist, or a function from parameters to one. */
import { designOf } from '../ir/design/design.js';
import { RtlNetlist } from '../ir/netlist.js';
import { failAt } from '../ir/support/diagnostics.js';
import { suggest } from '../ir/support/suggest.js';
import { type Input, wholeFile } from './input.js';
import { loadDefaultExport } from './loader.js';
import { type ReadDesignOptions, warnerFor } from './options.js';
import { failFromThrow } from './thrown.js';
import { failNoSuchTop } from './top.js';

/** Node loads a generator itself, and cannot read gzip or UTF-16 as rtlc's own readers can. */
function checkLoadable({ file, encoding, compressed }: Input): void {
  const refuse = (fault: string, help: string): never =>
    failAt(wholeFile(file), 'input', `a generator cannot ${fault}`, help);
  if (compressed) refuse('be compressed', 'unpack it');
  if (encoding === 'utf16le') refuse('be in UTF-16', 'save it as UTF-8');
}

function kindOf(value: unknown): string {
  return value === undefined || value === null ? 'nothing' : `a value of type ${typeof value}`;
}

async function generate(file: string, options: ReadDesignOptions): Promise<RtlNetlist> {
  const exported = await loadDefaultExport(file);
  const given = { ...options.parameters };
  const asked = new Set<string>();
  const parameters = new Proxy(given, {
    get(target, key) {
      if (typeof key === 'string') asked.add(key);
      return Reflect.get(target, key);
    },
  });
  const netlist = await (typeof exported === 'function' ? exported(parameters) : exported);
  if (!(netlist instanceof RtlNetlist)) {
    if (typeof exported === 'function') {
      failAt(wholeFile(file), 'generator', `the generator returned ${kindOf(netlist)}`, 'return the top `RtlNetlist`');
    }
    const message = exported === undefined ? 'there is no default export' : `the default export is ${kindOf(netlist)}`;
    failAt(
      wholeFile(file),
      'generator',
      message,
      'export an `RtlNetlist` as the default, or a function that returns one',
    );
  }
  for (const name of Object.keys(given).filter((each) => !asked.has(each))) {
    warnerFor(options)(
      wholeFile(file),
      'unused-parameter',
      `the generator never reads \`${name}\``,
      suggest(name, asked),
    );
  }
  return netlist;
}

export async function readGenerator(input: Input, options: ReadDesignOptions): Promise<RtlNetlist> {
  checkLoadable(input);
  const netlist = await generate(input.file, options).catch((thrown) => failFromThrow(thrown, input.file, 'generator'));
  const { top } = options;
  if (top === undefined || top === netlist.name) return netlist;
  const { modules } = designOf(netlist);
  const matches = modules.filter(({ name }) => name === top);
  if (matches.length > 1) failAt(wholeFile(input.file), 'top', `${matches.length} modules are named \`${top}\``);
  return matches.at(0) ?? failNoSuchTop(top, new Set(modules.map(({ name }) => name)), wholeFile(input.file));
}
