/** `$readmemh` and `$readmemb`. */
import { mask } from '../../../ir/core/bits.js';
import { scanWords } from '../../../ir/language/hex.js';
import { DesignError, type Span } from '../../../ir/support/diagnostics.js';
import type { Machine } from '../execute/machine.js';
import { addressAt } from '../execute/memories.js';
import { existing } from '../execute/places.js';
import type { StatementOf } from '../model/tree.js';
import { lengthOf, unpackedParts } from '../model/types.js';
import { constantBits, integerOf, numberBits, textIn, type Value, withZ } from '../model/values.js';
import { invalid, ReadError, type Report } from '../text/faults.js';
import { failToFind } from '../text/preprocessor.js';
import type { Files, SourceFile } from '../text/sources.js';

/** A word that starts with `x` or `z` is filled up with that digit. */
function wordFrom(digits: string, radix: 2 | 16, width: number): { value: Value; isCut: boolean } {
  const prefix = radix === 2 ? '0b' : '0x';
  if (!/[xz?]/i.test(digits)) {
    const number = BigInt(prefix + digits);
    return { value: withZ(numberBits(width, number), undefined), isCut: number > mask(width) };
  }
  const filled = /^[xz?]/i.test(digits) ? digits.padStart(width, digits[0]) : digits;
  const where = (kind: RegExp): bigint =>
    BigInt(prefix + filled.replace(/./g, (digit) => (kind.test(digit) ? (radix - 1).toString(radix) : '0')));
  const value = BigInt(prefix + filled.replace(/[xz?]/gi, '0'));
  const bits = constantBits(width, { value: value & mask(width), unknown: where(/[xz?]/i) & mask(width) });
  return { value: withZ(bits, numberBits(width, where(/[z?]/i))), isCut: value > mask(width) };
}

function refuse(spans: readonly Span[], message: string, help?: string): never {
  throw new ReadError([{ level: 'error', code: 'input', message, spans, ...(help && { help }) }]);
}

function fill(
  { radix, target, range, at }: StatementOf<'load'>,
  { file, text }: SourceFile,
  machine: Machine,
  report: Report,
): void {
  const { dimensions, element } = unpackedParts(target.type);
  const [place] = machine.placesOf(target);
  const { source } = place;
  if (dimensions.length === 0 || !('kind' in source) || source.kind !== 'slots')
    invalid(target.at, 'expected an array to load');
  const [rows] = dimensions;
  const lowest = Math.min(rows.left, rows.right);
  const highest = Math.max(rows.left, rows.right);
  const bounds = range.map((bound) =>
    Number(
      integerOf(machine.evaluate(bound), bound.type.signed) ?? invalid(bound.at, 'an address must not hold an `x`'),
    ),
  );
  const [start = lowest, finish = highest] = bounds;
  const perRow = target.type.width / element.width / lengthOf(rows);
  const isLoaded = (row: number): boolean => row >= Math.min(start, finish) && row <= Math.max(start, finish);
  const isInside = (row: number): boolean => isLoaded(row) && row >= lowest && row <= highest;
  const dropped = (message: string): void => report.warn(at, 'dropped-logic', `\`${file}\` has ${message}`);
  let row = start;
  let column = 0;
  let warned = false;
  for (const { isAddress, digits, span } of scanWords(text, file, radix)) {
    if (isAddress) {
      row = Number.parseInt(digits, 16);
      column = 0;
      const help = 'an address counts words, not bytes';
      if (!isLoaded(row))
        refuse(
          [span(), ...report.sources.spansOf(at)],
          `the address ${row} lies outside the words ${start} to ${finish} that are loaded`,
          help,
        );
      continue;
    }
    const { value, isCut } = wordFrom(digits, radix, element.width);
    if (!warned && (isCut || !isInside(row))) {
      const { line } = span();
      if (isCut) dropped(`a word of more than ${element.width} bits, in line ${line}`);
      else if (isLoaded(row)) dropped(`a word outside the memory, in line ${line}`);
      else dropped(`more words than fit, from line ${line} on`);
      warned = true;
    }
    const offset = place.offset + addressAt(dimensions, (row - lowest) * perRow + column) * element.width;
    if (isInside(row) && existing(place)) machine.write(source, offset, value, true, at);
    column = (column + 1) % perRow;
    if (column === 0) row += start <= finish ? 1 : -1;
  }
}

export function loadContents(statement: StatementOf<'load'>, machine: Machine, files: Files, report: Report): void {
  const name = textIn(machine.evaluate(statement.file));
  // A parameter that is left empty is the usual way to say that there is no file.
  if (name === '') return;
  const source = files.find(name, report.sources.fileOf(statement.at).file) ?? failToFind(statement.file.at, name);
  try {
    fill(statement, source, machine, report);
  } catch (error) {
    if (!(error instanceof DesignError) || error instanceof ReadError) throw error;
    const [{ spans, message, help }] = error.diagnostics;
    refuse(spans, message, help);
  }
}
