/** `readDesign`: loads the input files, chooses their reader from the table in `readers.ts`, and calls it. */
import type { RtlNetlist } from '../ir/netlist.js';
import { failAt } from '../ir/support/diagnostics.js';
import { FileLists, isFileList } from './file-list.js';
import { extensionOf, type Input, readInput, standardInputName, wholeFile } from './input.js';
import type { ReadDesignOptions } from './options.js';
import { type Reader, readers } from './readers.js';

/** The extension decides. The text is looked at only if no reader knows the extension. */
function readerOf(input: Input): Reader {
  const extension = extensionOf(input);
  const reader =
    readers.find(({ extensions }) => extensions.test(extension)) ??
    readers.find(({ recognises }) => recognises?.(input.text));
  if (reader) return reader;
  const message = /\S/.test(input.text) ? 'the input is in no format that rtlc reads' : 'the input is empty';
  const inputs = 'Verilog (.v, .sv), rtlc or Yosys JSON, or a generator (.ts, .js)';
  const help = input.file === standardInputName ? 'standard input takes Verilog or JSON' : `give ${inputs}`;
  failAt(wholeFile(input.file), 'input', message, help);
}

/** The one reader that takes all the inputs. */
function commonReader(inputs: readonly Input[]): Reader {
  const chosen = inputs.map(readerOf);
  const [reader] = chosen;
  const odd = chosen.findIndex((each, index) => index > 0 && (each !== reader || !reader.takesSeveralFiles));
  if (odd < 0) return reader;
  const describe = (index: number): string => `\`${inputs[index].file}\` (${chosen[index].name})`;
  const message = `${describe(0)} and ${describe(odd)} cannot be read together`;
  failAt([], 'usage', message, 'give one generator, or only Verilog, or only JSON');
}

/** Refuses an option that the reader would ignore, because the user expects that option to change the hardware. */
function checkOptions(reader: Reader, { parameters = {}, defines = {} }: ReadDesignOptions): void {
  if (!reader.takesParameters && Object.keys(parameters).length > 0) {
    failAt([], 'usage', `a ${reader.name} netlist has no parameters to set`, 'give its source instead');
  }
  if (!reader.takesMacros && Object.keys(defines).length > 0) {
    failAt([], 'usage', `macros are for Verilog, and the input is ${reader.name}`);
  }
}

/**
 * Reads what the `rtlc` command reads, and resolves to the top module: one generator file, Verilog and SystemVerilog
 * sources or file lists (`.f`), rtlc's own JSON, or Yosys JSON. `-` is standard input. A generator file is run, so it has to be trusted.
 *
 * @throws A `DesignError` for input that cannot be read.
 */
export async function readDesign(
  paths: string | readonly string[],
  given: ReadDesignOptions = {},
): Promise<RtlNetlist> {
  const lists = new FileLists(given);
  const named = new Set(typeof paths === 'string' ? [paths] : paths);
  for (const path of named) {
    if (isFileList(path) || given.fileLists?.includes(path)) lists.read(path);
    else lists.paths.push(path);
  }
  const { options } = lists;
  const inputs: Input[] = [];
  for (const path of new Set(lists.paths)) {
    inputs.push(await readInput(path));
    if (!named.has(path)) options.onFileUsed?.(path);
  }
  if (inputs.length === 0)
    failAt(
      [...named].flatMap(wholeFile),
      'usage',
      named.size > 0 ? 'the file list names no source' : 'there is no input to read',
    );
  const reader = commonReader(inputs);
  checkOptions(reader, options);
  return reader.read(inputs, options);
}
