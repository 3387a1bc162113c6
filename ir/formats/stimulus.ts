import type { Span } from '../diagnostics.js';
import type { RtlSignal } from '../signal.js';

export interface StimulusRow {
  /** Its line in the file. */
  readonly line: number;
  /** For each column, a digit `0`, `1`, `x` or `z` for each bit, most significant first; nothing for an empty cell. */
  readonly cells: readonly (string | undefined)[];
}

/** Values for the ports of a design, cycle by cycle. Those of outputs are expected values, in which `x` matches anything. */
export interface Stimulus {
  readonly ports: readonly RtlSignal[];
  readonly rows: readonly StimulusRow[];
  spanOf(row: StimulusRow, column: number): Span;
}
