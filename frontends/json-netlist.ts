/** Tells rtlc's own JSON from Yosys JSON, and loads only the importer that is needed. */
import { formatName } from '../ir/formats/rtlc-json.js';
import type { RtlNetlist } from '../ir/netlist.js';
import { failAt } from '../ir/support/diagnostics.js';
import { type Input, wholeFile } from './input.js';
import { isRecord, parseJson } from './json.js';
import { type ReadDesignOptions, warnerFor } from './options.js';

/** Also true for a file with a damaged `format` field, so that the error is about rtlc JSON and not Yosys JSON. */
function isOwnJson(json: unknown): boolean {
  return isRecord(json) && (json.format === formatName || (Array.isArray(json.modules) && 'top' in json));
}

export async function readJsonNetlist(inputs: readonly Input[], options: ReadDesignOptions): Promise<RtlNetlist> {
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
