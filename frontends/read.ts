import { formatName } from '../ir/formats/rtlc-json.js';
import type { RtlNetlist } from '../ir/netlist.js';
import { failAt } from '../ir/support/diagnostics.js';
import { type Input, readInput, standardInputName, wholeFile } from './input.js';
import { isRecord, parseJson } from './json.js';
import { type ReadDesignOptions, warnerFor } from './options.js';

type Format = 'generator' | 'verilog' | 'json';

const formatNames: Readonly<Record<Format, string>> = { generator: 'a generator', verilog: 'Verilog', json: 'JSON' };

function extensionOf({ file }: Input): string {
  return /\.(\w+)(?:\.gz)?$/i.exec(file)?.[1].toLowerCase() ?? '';
}

function formatOf(input: Input): Format {
  const extension = extensionOf(input);
  if (/^[cm]?[jt]s$/.test(extension)) return 'generator';
  if (/^s?vh?$/.test(extension)) return 'verilog';
  const opening = input.text.slice(0, 2 ** 16).replace(/\/\/.*|\/\*[\s\S]*?(?:\*\/|$)/g, '');
  if (extension === 'json' || /^\s*[{[]/.test(opening)) return 'json';
  const isRtlil = /^\s*module [\\$]\S+$/m.test(opening) && !opening.includes(';');
  if (!isRtlil && /\bendmodule\b/.test(input.text)) return 'verilog';
  const message = /\S/.test(input.text) ? 'the input is in no format that rtlc reads' : 'the input is empty';
  const inputs = 'Verilog (.v, .sv), rtlc or Yosys JSON, or a generator (.ts, .js)';
  const help = input.file === standardInputName ? 'standard input takes Verilog or JSON' : `give ${inputs}`;
  failAt(wholeFile(input.file), 'input', message, help);
}

/** An option that would do nothing is refused, since the user expects other hardware from it. */
function checkOptions(format: Format, { parameters = {}, defines = {} }: ReadDesignOptions): void {
  if (format === 'json' && Object.keys(parameters).length > 0) {
    failAt([], 'usage', 'a JSON netlist has no parameters to set', 'give its source instead');
  }
  if (format !== 'verilog' && Object.keys(defines).length > 0) {
    failAt([], 'usage', `macros are for Verilog, and the input is ${formatNames[format]}`);
  }
}

/** A file whose `format` is damaged still counts, so that its error speaks of the right format. */
function isOwnJson(json: unknown): boolean {
  return isRecord(json) && (json.format === formatName || (Array.isArray(json.modules) && 'top' in json));
}

async function readJson(inputs: readonly Input[], options: ReadDesignOptions): Promise<RtlNetlist> {
  const parsed = inputs.map(parseJson);
  const own = parsed.findIndex(isOwnJson);
  if (own >= 0) {
    const message = "rtlc's own JSON holds a whole design, and cannot be read together with other files";
    if (inputs.length > 1) failAt(wholeFile(inputs[own].file), 'usage', message);
    return (await import('./rtlc/design.js')).readOwnJson(inputs[own], parsed[own], options.top);
  }
  const [{ definitionsIn }, { chooseTop, importDesign }] = await Promise.all([
    import('./yosys/parse.js'),
    import('./yosys/design.js'),
  ]);
  const definitions = inputs.flatMap((input, at) => definitionsIn(input, undefined, parsed[at]));
  const top = chooseTop(definitions, options.top, inputs.length === 1 ? wholeFile(inputs[0].file) : []);
  return importDesign(definitions, top, warnerFor(options));
}

/**
 * Reads what the `rtlc` command reads, and resolves to the top module: one generator file, Verilog and SystemVerilog
 * sources, rtlc's own JSON, or Yosys JSON. `-` is standard input. A generator file is run, so it has to be trusted.
 *
 * @throws A `DesignError` for input that cannot be read.
 */
export async function readDesign(
  paths: string | readonly string[],
  options: ReadDesignOptions = {},
): Promise<RtlNetlist> {
  const inputs: Input[] = [];
  for (const path of new Set(typeof paths === 'string' ? [paths] : paths)) inputs.push(await readInput(path));
  if (inputs.length === 0) failAt([], 'usage', 'there is no input to read');
  const formats = inputs.map(formatOf);
  const [format] = formats;
  const odd = formats.findIndex((each, index) => index > 0 && (each !== format || each === 'generator'));
  if (odd > 0) {
    const [first, other] = [0, odd].map((index) => `\`${inputs[index].file}\` (${formatNames[formats[index]]})`);
    failAt(
      [],
      'usage',
      `${first} and ${other} cannot be read together`,
      'give one generator, or only Verilog, or only JSON',
    );
  }
  checkOptions(format, options);
  switch (format) {
    case 'json':
      return readJson(inputs, options);
    case 'generator':
      return (await import('./generator.js')).readGenerator(inputs[0], options);
    case 'verilog': {
      const sources = inputs.map((input) => ({ ...input, systemVerilog: extensionOf(input).startsWith('sv') }));
      return (await import('./yosys/verilog/read.js')).readVerilog(sources, options);
    }
  }
}
