/**
 * Reports wires and memories that are too large, where the importer would see them too late or with a size that Yosys
 * has already cut to 32 bits.
 */
import { failAt, type Span, spanAt } from '../../../ir/support/diagnostics.js';
import { limits } from '../../../ir/support/limits.js';
import type { Warn } from '../../options.js';
import type { Definition } from '../parse.js';
import { locationFrom, plainName } from '../values.js';
import type { YosysMessage } from './messages.js';
import type { SourceModule } from './survey.js';

/**
 * Stops the script at a wire that is too wide, before `proc` and `write_json` spend time and memory on each bit. `=`
 * includes black boxes. Wires that Yosys named itself are left out, since they may be as wide as a whole ROM.
 */
export const widthCheck = `select -assert-none =s:${limits.width + 1}:${2 ** 31 - 1} =w:$* %d`;

/** A line of the failed selection: `module/wire`, where the module may be `$paramod…\module\…`. */
const selectedWire = /^(?:\$paramod[^\\\n]*\\)?([^\\/\s]+)\S*\/(\S+)$/m;

const memoryHelp = `a memory has at most ${limits.memoryDepth} words`;

/** Fails in our own words if Yosys's error is about a size. */
export async function refuseOversized(
  { text }: YosysMessage,
  spans: readonly Span[],
  survey: () => Promise<SourceModule[]>,
): Promise<void> {
  const [, module, wire] = (text.includes('selection is not empty') && selectedWire.exec(text)) || [];
  if (wire) {
    const source = (await survey()).find(({ name }) => name === module);
    const message = `the width of \`${wire}\` in \`${module}\` is over the limit of ${limits.width} bits`;
    failAt(source?.wires.get(wire)?.() ?? source?.spans() ?? spans, 'limit', message);
  }
  const width = /^Expression width (\d+) exceeds/.exec(text)?.[1];
  if (width) failAt(spans, 'limit', `an expression has ${width} bits, which is over the limit of ${limits.width}`);
  if (/^Assert `it\.second->size >= 0'/.test(text)) {
    failAt(spans, 'limit', `a memory has ${2 ** 31} words or more, which is over the limit`, memoryHelp);
  }
}

/** Yosys silently cuts the bounds of an array to 32 signed bits, so that `[0:2**32-1]` has two words. */
export function warnOfWrappedBounds({ json, origin }: Definition, warn: Warn): void {
  for (const [name, memory] of Object.entries(json.memories ?? {})) {
    if (memory.start_offset !== -1 || memory.size !== 2) continue;
    const message = `the memory \`${plainName(name)}\` has only the two words -1 and 0`;
    const spans = spanAt(locationFrom(memory.attributes ?? {}, origin.fileName));
    warn(spans, 'yosys-warning', message, `Yosys takes a bound of 32 or more ones for -1; ${memoryHelp}`);
  }
}
