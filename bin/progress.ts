/** Shows on a terminal what a long run is doing. */
import { Worker } from 'node:worker_threads';
import { lineStates, type PainterData, paint } from './progress-line.js';
import { harmless } from './render.js';

export class Progress {
  readonly #state = new Int32Array(new SharedArrayBuffer(4));
  #painter: Worker | undefined;
  #stopped = false;

  /** Names the current activity. The line appears a second after the first call. */
  show(activity: string): void {
    if (this.#stopped) return;
    if (!this.#painter) {
      const workerData: PainterData = { state: this.#state, start: Date.now() };
      // Without a painter there is no line, and the work goes on.
      this.#painter = new Worker(new URL('progress-painter.js', import.meta.url), { workerData }).on('error', () => {});
      this.#painter.unref();
    }
    const text = harmless(activity);
    const room = (process.stderr.columns || 80) - '[000.0 s] '.length;
    this.#painter.postMessage(text.length > room ? `${text.slice(0, room - 1)}…` : text);
  }

  /** Clears the line for other text. It comes back only if that text ends its own line. */
  makeWay<T>(text: string | Uint8Array, write: () => T): T {
    if (text.length === 0) return write();
    this.#hold();
    const result = write();
    const endsLine = text.at(-1) === (typeof text === 'string' ? '\n' : 0x0a);
    if (endsLine && !this.#stopped) Atomics.store(this.#state, 0, lineStates.blank);
    return result;
  }

  /** Clears the line, and never shows it again. */
  stop(): void {
    this.#stopped = true;
    this.#hold();
  }

  #hold(): void {
    for (;;) {
      const old = Atomics.load(this.#state, 0);
      if (old === lineStates.painting) Atomics.wait(this.#state, 0, old);
      else if (Atomics.compareExchange(this.#state, 0, old, lineStates.held) === old) {
        if (old === lineStates.shown) paint('');
        return;
      }
    }
  }
}
