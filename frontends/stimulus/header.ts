/**
 * Finds the header, which may have a title above it. The search ends at the first row of values, so a misspelt header
 * is never passed over for a later row that happens to name a port.
 */
import type { Input } from '../input.js';
import { isComment, isEmpty, type Split, splitsOfLines } from './csv.js';
import { extraNamed, isOneTypoFrom, type PortNames } from './names.js';
import { valueTest } from './values.js';

const searchedLines = 100;
/** How many unknown cells of a line are compared with all the ports. */
const comparedCells = 20;

interface Line {
  readonly split: Split;
  /** The cells that are not empty. */
  readonly filled: readonly string[];
  /** How many cells name a port or an extra column, or nearly name a port. */
  readonly named: number;
  /** How many cells look like values. */
  readonly values: number;
  /** Whether it names a port, and each other cell names a port or an extra column. */
  readonly valid: boolean;
}

function judge(split: Split, names: PortNames, isValue: (cell: string) => boolean): Line {
  const filled = split.cells.filter((cell) => cell !== '');
  const others = filled.filter((cell) => !names.find(cell));
  const unknown = others.filter((cell) => !extraNamed(cell));
  const valid = unknown.length === 0 && others.length < filled.length;
  const isMisspelt = (cell: string): boolean =>
    !isValue(cell) && names.ports.some(({ name }) => isOneTypoFrom(cell, name));
  const named = filled.length - unknown.length + unknown.slice(0, comparedCells).filter(isMisspelt).length;
  return { split, filled, named, values: filled.filter(isValue).length, valid };
}

/** The way to split a line that makes the most sense of it. */
function clearest(ways: readonly Line[]): Line {
  const [usual] = ways;
  if (usual.values === usual.filled.length) return usual;
  const sense = ({ named, values }: Line): number => named + values;
  return ways.find(({ valid }) => valid) ?? ways.reduce((best, way) => (sense(way) > sense(best) ? way : best));
}

function holdsValues(line: Line, above: Line | undefined): boolean {
  const { length } = line.filled;
  if (line.values === 0) return false;
  if (!above) return !line.valid && length > 1 && line.values === length;
  const likeHeader = above.named === above.filled.length && (above.valid || !line.valid || line.values === length);
  if (likeHeader && above.filled.length >= length) return true;
  // `x`, `z` and the members of an enum can be both names of ports and values.
  const couldBeHeader = above.filled.length >= length && !above.filled.some((cell) => cell.includes(' '));
  if (line.valid) return line.values === length && couldBeHeader;
  return line.values === length || (line.values * 2 > length && above.filled.length === length);
}

/** A title can name a port too, and so can a comment under the header. */
function isBetterHeader(later: Line, earlier: Line): boolean {
  const share = ({ named, filled }: Line): number => named / filled.length;
  if (!earlier.valid) return later.valid || share(later) >= share(earlier);
  const sameDelimiter = later.split.delimiter === earlier.split.delimiter;
  if (!sameDelimiter && later.split.delimiter === undefined && earlier.filled.length > 1) return false;
  if (!later.valid) return later.named > earlier.named;
  return !sameDelimiter || isComment(earlier.split) || later.filled.length >= earlier.filled.length;
}

/** The line that is most like a header, whether it is right or not. An empty file has none. */
export function findHeader(input: Input, names: PortNames): Split | undefined {
  const isValue = valueTest(names.ports);
  let best: Line | undefined;
  let above: Line | undefined;
  let searched = 0;
  for (const splits of splitsOfLines(input)) {
    if (isEmpty(splits[0]) || (best?.valid && isComment(splits[0]))) continue;
    const line = clearest(splits.map((split) => judge(split, names, isValue)));
    if (holdsValues(line, above) || ++searched > searchedLines) return (best ?? line).split;
    if (!best || isBetterHeader(line, best)) best = line;
    above = line;
  }
  return best?.split;
}
