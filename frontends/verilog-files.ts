/** Reads Verilog from files: with rtlc's own reader, or with Yosys where that is asked for or where ours gives up. */
import { dirname, isAbsolute, join } from 'node:path';
import { designOf } from '../ir/design/design.js';
import type { RtlNetlist } from '../ir/netlist.js';
import { DesignError, type Diagnostic, failAt } from '../ir/support/diagnostics.js';
import { extensionOf, type Input, isFile, readTextFile, standardInputName } from './input.js';
import { type ReadDesignOptions, warnerFor } from './options.js';
import { readSources } from './verilog/read.js';
import type { Files } from './verilog/text/sources.js';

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

/** Yosys knows no library directories. It runs again for as long as they have files for modules that are missing. */
async function readWithYosys(
  given: readonly Input[],
  files: InputFiles,
  options: ReadDesignOptions,
): Promise<{ top: RtlNetlist; warnings: Diagnostic[] }> {
  if (options.undefine?.length) failAt([], 'usage', 'Yosys cannot leave out a predefined macro', 'use `--reader rtlc`');
  const { readVerilogWithYosys } = await import('./yosys/verilog/read.js');
  const inputs = new Set(given);
  for (let name = options.top; ; ) {
    const warnings: Diagnostic[] = [];
    const sources = [...inputs].map((input) => ({ ...input, systemVerilog: extensionOf(input).startsWith('sv') }));
    const top = await readVerilogWithYosys(sources, {
      ...options,
      top: name,
      onDiagnostic: (warning) => warnings.push(warning),
    });
    for (const box of designOf(top).modules.filter(({ blackBox }) => blackBox))
      inputs.add(files.findModule(box.name) ?? given[0]);
    if (inputs.size === sources.length) return { top, warnings };
    name = top.name;
  }
}

export async function readVerilogFiles(inputs: readonly Input[], options: ReadDesignOptions): Promise<RtlNetlist> {
  const reader = options.reader ?? (options.yosys === undefined ? undefined : 'yosys');
  if (reader !== undefined && reader !== 'rtlc' && reader !== 'yosys')
    failAt([], 'usage', `there is no reader \`${reader}\``, 'choose `rtlc` or `yosys`');
  if (reader === 'rtlc' && options.yosys !== undefined)
    failAt([], 'usage', '`--yosys` has no use with `--reader rtlc`');
  const files = filesFor(options);
  const libraries = (options.libraryFiles ?? []).map(readTextFile);
  for (const { file } of libraries) options.onFileUsed?.(file);
  let refusal: DesignError | undefined;
  try {
    if (reader !== 'yosys') return readSources(inputs, libraries, files, options);
  } catch (error) {
    if (reader || !(error instanceof DesignError) || !/^(syntax|unsupported)$/.test(error.diagnostics[0].code))
      throw error;
    refusal = error;
  }
  const { top, warnings } = await readWithYosys([...inputs, ...libraries], files, options).catch((error: unknown) => {
    throw error instanceof DesignError ? (refusal ?? error) : error;
  });
  const [reason] = refusal?.diagnostics ?? [];
  const help = 'Yosys misreads some valid code without a message, so check the result, or rewrite this place';
  if (reason)
    warnerFor(options)(
      reason.spans,
      'fallback-reader',
      `Yosys read the design, because rtlc's own reader stopped here: ${reason.message}`,
      help,
    );
  for (const warning of warnings) options.onDiagnostic?.(warning);
  return top;
}
