/** Prints rows of text as aligned columns. */
type Rows = readonly (readonly string[])[];

/** Renders a table that is too long to hold, some rows at a time. A column widens when it must, and never narrows. */
export function tableInParts(textColumns: number): (rows: Rows) => string {
  const widths: number[] = [];
  const pad = (cell: string, column: number): string =>
    column < textColumns ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  return (rows) => {
    for (const row of rows) {
      for (const [column, { length }] of row.entries()) widths[column] = Math.max(widths[column] ?? 0, length);
    }
    return rows.map((row) => `${row.map(pad).join('  ').trimEnd()}\n`).join('');
  };
}

/** Rows as aligned columns. The first `textColumns` are flush left, and the figures after them flush right. */
export function renderTable(rows: Rows, textColumns: number): string {
  return tableInParts(textColumns)(rows);
}
