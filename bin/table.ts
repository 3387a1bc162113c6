/** Rows as aligned columns. The first `textColumns` are flush left, and the figures after them flush right. */
export function renderTable(rows: readonly (readonly string[])[], textColumns: number): string {
  const widths = rows[0].map((_, column) => rows.reduce((widest, row) => Math.max(widest, row[column].length), 0));
  const pad = (cell: string, column: number): string =>
    column < textColumns ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  return rows.map((row) => `${row.map(pad).join('  ').trimEnd()}\n`).join('');
}
