/** Reads Verilog from files: with rtlc's own reader, or with Yosys where that is asked for or where ours gives up. */
import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import type { RtlNetlist } from '../ir/netlist.js';
import { DesignError, type Diagnostic, failAt } from '../ir/support/diagnostics.js';
import { extensionOf, type Input, isFile, readTextFile, standardInputName } from './input.js';
import { type ReadDesignOptions, warnerFor } from './options.js';
import { readSources } from './verilog/read.js';
import type { Files } from './verilog/text/sources.js';

/** The errors after which Yosys is tried. It accepts some source that the standard forbids, and such designs must still read. */
const leftToYosys: ReadonlySet<string> = new Set(['unsupported', 'syntax', 'verilog', 'duplicate-name']);

interface InputFiles extends Files {
  findModule(name: string): Input | undefined;
}

function filesFor({ includeDirectories = [], libraryDirectories = [], onFileUsed }: ReadDesignOptions): InputFiles {
  const loaded = new Map<string, Input>();
  const firstOf = (paths: readonly string[]): Input | undefined => {
    const path = paths.find((each) => loaded.has(each) || isFile(each));
    if (path === undefined) return undefined;
    if (!loaded.has(path)) onFileUsed?.(path);
    loaded.set(path, loaded.get(path) ?? readTextFile(path));
    return loaded.get(path);
  };
  return {
    find(written, namedIn) {
      // Sources from Windows have backslashes in their paths.
      const name = isFile(written) ? written : written.replace(/\\+/g, '/');
      const directories = [...(namedIn === standardInputName ? [] : [dirname(namedIn)]), ...includeDirectories];
      return firstOf([name, ...(isAbsolute(name) ? [] : directories.map((directory) => join(directory, name)))]);
    },
    // An escaped identifier can spell a path.
    findModule: (name) =>
      firstOf(
        /[/\\]/.test(name)
          ? []
          : libraryDirectories.flatMap((directory) =>
              ['v', 'sv'].map((extension) => join(directory, `${name}.${extension}`)),
            ),
      ),
  };
}

/** Yosys knows no library directories. So it gets the file for each name that stands where a module's would, and is not defined. */
function withLibraryFiles(given: readonly Input[], files: InputFiles): Input[] {
  const defined = new Set(
    given.flatMap(({ text }) => Array.from(text.matchAll(/^\s*module\s+([\w$]+)/gm), ([, name]) => name)),
  );
  const inputs = new Set(given);
  for (const { text } of inputs) {
    for (const [name] of text.matchAll(/(?<![\w$])[\w$]+(?=\s*#|\s+[\w$]+\s*[([])/g)) {
      const file = defined.has(name) ? undefined : files.findModule(name);
      if (file) inputs.add(file);
      defined.add(name);
    }
  }
  return [...inputs];
}

async function readWithYosys(
  given: readonly Input[],
  files: InputFiles,
  options: ReadDesignOptions,
): Promise<RtlNetlist> {
  if (options.undefine?.length) failAt([], 'usage', 'Yosys cannot leave out a predefined macro', 'use `--reader rtlc`');
  const inputs = options.libraryDirectories?.length ? withLibraryFiles(given, files) : given;
  const sources = inputs.map((input) => ({ ...input, systemVerilog: extensionOf(input).startsWith('sv') }));
  return (await import('./yosys/verilog/read.js')).readVerilogWithYosys(sources, options);
}

export async function readVerilogFiles(inputs: readonly Input[], options: ReadDesignOptions): Promise<RtlNetlist> {
  const reader = options.reader ?? (options.yosys === undefined ? undefined : 'yosys');
  if (reader !== undefined && reader !== 'rtlc' && reader !== 'yosys')
    failAt([], 'usage', `there is no reader \`${reader}\``, 'choose `rtlc` or `yosys`');
  if (reader === 'rtlc' && options.yosys !== undefined)
    failAt([], 'usage', '`--yosys` has no use with `--reader rtlc`');
  const missing = options.libraryDirectories?.find((directory) => !existsSync(directory));
  if (missing !== undefined) failAt([], 'input', `the library directory \`${missing}\` does not exist`);
  const files = filesFor(options);
  const libraries = (options.libraryFiles ?? []).map(readTextFile);
  for (const { file } of libraries) options.onFileUsed?.(file);
  const all = [...inputs, ...libraries];
  if (reader === 'yosys') return readWithYosys(all, files, options);
  try {
    return readSources(inputs, libraries, files, options);
  } catch (refusal) {
    const reason = refusal instanceof DesignError ? refusal.diagnostics[0] : undefined;
    if (reader || !reason || !leftToYosys.has(reason.code)) throw refusal;
    const warnings: Diagnostic[] = [];
    const top = await readWithYosys(all, files, { ...options, onDiagnostic: (each) => warnings.push(each) }).catch(
      (error: unknown) => {
        throw error instanceof DesignError ? refusal : error;
      },
    );
    const message = `Yosys read the design, because rtlc's own reader stopped here: ${reason.message}`;
    const help = 'Yosys misreads some valid code without a message, so check the result, or rewrite this place';
    warnerFor(options)(reason.spans, 'fallback-reader', message, help);
    for (const warning of warnings) options.onDiagnostic?.(warning);
    return top;
  }
}
