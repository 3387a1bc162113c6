/**
 * Redraws the progress line. It runs in a worker thread, because no timer of the main thread fires while Yosys or a
 * pass is running.
 */
import { parentPort, workerData } from 'node:worker_threads';
import { lineStates, type PainterData, paint } from './progress-line.js';

const quietMilliseconds = 1000;
const frameMilliseconds = 100;

const { state, start }: PainterData = workerData;
let activity = '';

parentPort?.on('message', (text: string) => {
  activity = text;
});

setInterval(() => {
  const elapsed = Date.now() - start;
  const old = Atomics.load(state, 0);
  if (elapsed < quietMilliseconds || old === lineStates.held) return;
  if (Atomics.compareExchange(state, 0, old, lineStates.painting) !== old) return;
  paint(`[${(elapsed / 1000).toFixed(1)} s] ${activity}`);
  Atomics.store(state, 0, lineStates.shown);
  Atomics.notify(state, 0);
}, frameMilliseconds);
