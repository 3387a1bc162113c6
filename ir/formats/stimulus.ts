/**
 * A stimulus is a table of port values for a simulation. This file has its types, and the column headings of its CSV.
 */
import type { RtlSignal } from '../signal.js';
import type { Span } from '../support/diagnostics.js';

export interface StimulusRow {
  /** Its line in the file. */
  readonly line: number;
  /** The cycle in which it is applied. It is larger in each row, and the inputs keep their values between rows. */
  readonly cycle: number;
  /** For each column, a digit `0`, `1`, `x` or `z` for each bit, most significant first; nothing for an empty cell. */
  readonly cells: readonly (string | undefined)[];
}

/** Values for the ports of a design, cycle by cycle. Those of outputs are expected values, in which `x` matches anything. */
export interface Stimulus {
  readonly ports: readonly RtlSignal[];
  readonly rows: readonly StimulusRow[];
  spanOf(row: StimulusRow, column: number): Span;
}

/** How many cycles the rows span. */
export function cyclesOf(stimulus: Stimulus | undefined): number {
  return (stimulus?.rows.at(-1)?.cycle ?? -1) + 1;
}

/** Reading a file would drop or change these characters. */
const fragile = /[\p{Cc}\p{Cs}\u2028\u2029]|^\s|\s$/gu;
/** A spreadsheet that expects another delimiter also starts a cell inside the quotes, after a comma or a semicolon. */
const formulaStart = /(^|[,;])(?=[\s"]*[-=+@－＝＋＠])|^(?=sep=)/gi;

/**
 * For each port name, its text in the header of a CSV. An apostrophe keeps a spreadsheet from taking it for a formula.
 * No such text is the name of another port, so a reader can accept both, and the order of the ports does not matter.
 */
export function headingsOf(ports: readonly RtlSignal[]): Map<string, string> {
  const names = ports.map(({ name }) => name).sort();
  const taken = new Set(names);
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  const headingOf = (name: string): string => {
    let heading = name.replace(fragile, escaped).replace(formulaStart, "$1'");
    while (heading !== name && taken.has(heading)) heading = `'${heading}`;
    taken.add(heading);
    return heading;
  };
  return new Map(names.map((name) => [name, headingOf(name)]));
}
