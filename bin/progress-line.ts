/** The progress line on a terminal. The main thread and the worker in `progress-painter.ts` both write to it. */
import { writeSync } from 'node:fs';

/** The states of the line. `held` stops the worker from drawing over text that the main thread has begun to write. */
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
