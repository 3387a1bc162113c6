/** Finds the cycle in which each row is applied. Rows follow each other, unless a `cycle` column skips numbers. */
import type { Columns, Remark } from './columns.js';
import type { CsvRow } from './csv.js';

/** Times are not used, so the user is told if they are not evenly spaced. */
function noteUnevenTimes(rows: readonly CsvRow[], place: number, note: Remark): void {
  const times = rows.map(({ cells }) => Number.parseFloat(cells[place]?.replace(',', '.')));
  const step = times[1] - times[0];
  // Times are often rounded, as those of a 30 MHz clock are.
  const at = times.findIndex((time, index) => Math.abs(time - times[index - 1] - step) > Math.abs(step) / 10);
  if (at < 0) return;
  const message = `row ${rows[at].line}: the times are not evenly spaced, but each row is one cycle`;
  note(rows[at].line, place, message, 'to skip cycles, number the rows in a column named `cycle`');
}

export function cyclesOfRows(rows: readonly CsvRow[], { extras, printed }: Columns, note: Remark): number[] {
  const placeOf = (kind: string): number | undefined => [...extras].find(([, extra]) => extra === kind)?.[0];
  const inOrder = [...rows.keys()];
  const place = placeOf('cycle');
  if (place === undefined) {
    const time = placeOf('time');
    if (time !== undefined) noteUnevenTimes(rows, time, note);
    return inOrder;
  }
  const numbers: number[] = [];
  for (const { line, cells } of rows) {
    const previous = numbers.at(-1);
    const number = cells[place] ? Number(cells[place]) : (previous ?? -1) + 1;
    if (!Number.isSafeInteger(number) || (previous !== undefined && number <= previous)) {
      note(line, place, `row ${line}: the cycles do not count up in whole numbers, so the rows run one after another`);
      return inOrder;
    }
    numbers.push(number);
  }
  // People count from 0 or from 1. A single row with another number is the end of a run.
  const start = printed || (rows.length === 1 && numbers[0] > 1) ? 0 : numbers[0];
  const cycles = numbers.map((number) => number - start);
  const skip = cycles.findIndex((cycle, at) => cycle !== at);
  if (skip >= 0 && !printed) {
    const message = `row ${rows[skip].line} skips cycles, in which the inputs keep their values`;
    note(rows[skip].line, place, message, 'to run the rows one after another, remove the column');
  }
  return cycles;
}
