/** The status line on a terminal, which the main thread and the painting thread both write to. */
import { writeSync } from 'node:fs';

/** Who may write next. `held` keeps the painter away from a line that someone else has begun. */
export const lineStates = Object.freeze({ blank: 0, shown: 1, painting: 2, held: 3 });

export interface PainterData {
  /** One of {@link lineStates}, in shared memory. */
  readonly state: Int32Array;
  /** When the run began, as `Date.now` counts. */
  readonly start: number;
}

/** Replaces the line, with wrapping off, so that it stays one line at any width of the terminal. */
export function paint(text: string): void {
  try {
    writeSync(2, text ? `\r\x1b[K\x1b[?7l${text}\x1b[?7h` : '\r\x1b[K');
  } catch {
    // A terminal that has gone away is no reason to stop the work.
  }
}
