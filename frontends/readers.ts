/**
 * The table of readers, with one entry for each kind of input. `readDesign` chooses an entry and checks the options
 * against it. Every run loads this file, so an entry imports the code of its reader only when `read` is called.
 */
import type { RtlNetlist } from '../ir/netlist.js';
import type { Input } from './input.js';
import type { ReadDesignOptions } from './options.js';

export interface Reader {
  /** What messages call this kind of input. It completes the sentence "the input is …". */
  readonly name: string;
  /** Matches the extensions of its files, in lower case and without the dot. */
  readonly extensions: RegExp;
  /** Tells whether a text is of this kind. It is asked only if no reader knows the extension of the file. */
  readonly recognises?: (text: string) => boolean;
  readonly takesSeveralFiles: boolean;
  readonly takesParameters: boolean;
  readonly takesMacros: boolean;
  /** Reads the inputs, of which there is at least one, and resolves to the top module. */
  read(inputs: readonly Input[], options: ReadDesignOptions): Promise<RtlNetlist>;
}

/** The start of a text, without comments. */
function openingOf(text: string): string {
  return text.slice(0, 2 ** 16).replace(/\/\/.*|\/\*[\s\S]*?(?:\*\/|$)/g, '');
}

/** RTLIL, the text format of Yosys, also starts with `module`. It must not be taken for Verilog. */
function isRtlil(text: string): boolean {
  const opening = openingOf(text);
  return /^\s*module [\\$]\S+$/m.test(opening) && !opening.includes(';');
}

const generator: Reader = {
  name: 'a generator',
  // `bin/rtlc.ts` looks for the same extensions, before it loads anything.
  extensions: /^[cm]?[jt]s$/,
  takesSeveralFiles: false,
  takesParameters: true,
  takesMacros: false,
  read: async ([input], options) => (await import('./generator.js')).readGenerator(input, options),
};

/** rtlc's own JSON and Yosys JSON share one entry, because they can be told apart only after parsing. */
const json: Reader = {
  name: 'JSON',
  extensions: /^json$/,
  recognises: (text) => /^\s*[{[]/.test(openingOf(text)),
  takesSeveralFiles: true,
  takesParameters: false,
  takesMacros: false,
  read: async (inputs, options) => (await import('./json-netlist.js')).readJsonNetlist(inputs, options),
};

const verilog: Reader = {
  name: 'Verilog',
  extensions: /^s?vh?$/,
  recognises: (text) => !isRtlil(text) && /\bendmodule\b/.test(text),
  takesSeveralFiles: true,
  takesParameters: true,
  takesMacros: true,
  read: async (inputs, options) => (await import('./verilog-files.js')).readVerilogFiles(inputs, options),
};

/** If several readers recognise a text, the first one reads it. JSON can hold Verilog in a string, so it is earlier. */
export const readers: readonly Reader[] = [generator, json, verilog];
