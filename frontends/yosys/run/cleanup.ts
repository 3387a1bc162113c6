/**
 * Cleans up after a native Yosys when the process ends early. The handlers are installed only while there is something
 * to clean up, and they never change whether a signal ends the process.
 */
import { setImmediate } from 'node:timers/promises';

const signals: readonly NodeJS.Signals[] = ['SIGINT', 'SIGTERM', 'SIGHUP'];
const pending = new Set<() => void>();

function listenFor(signal: NodeJS.Signals): void {
  if (pending.size > 0 && !process.listeners(signal).includes(onSignal)) process.prependListener(signal, onSignal);
}

function stopListening(): void {
  for (const signal of signals) process.off(signal, onSignal);
  process.off('exit', cleanUpAll);
}

function cleanUpAll(): void {
  for (const cleanUp of pending) cleanUp();
  pending.clear();
  stopListening();
}

function onSignal(signal: NodeJS.Signals): void {
  if (process.listenerCount(signal) === 1) {
    cleanUpAll();
    process.kill(process.pid, signal);
    return;
  }
  // The program has its own handlers, and they decide. Some act only if they are alone, so this one is removed while
  // they run. Such a handler removes itself and sends the signal again, so this one returns as soon as it does.
  process.off(signal, onSignal);
  const returnIfLast = (): void => {
    if (process.listenerCount(signal) === 0) listenFor(signal);
  };
  process.on('removeListener', returnIfLast);
  process.nextTick(() => {
    process.off('removeListener', returnIfLast);
    listenFor(signal);
  });
}

/** Runs `work` and then `cleanUp`, also if the process exits or a signal ends it. `cleanUp` may be called twice. */
export async function withCleanUp<T>(work: () => Promise<T>, cleanUp: () => void): Promise<T> {
  if (pending.size === 0) process.on('exit', cleanUpAll);
  pending.add(cleanUp);
  signals.forEach(listenFor);
  try {
    return await work();
  } finally {
    cleanUp();
    // Node drops a signal that it has received but not yet passed on, if the last handler is removed. One whole turn
    // of the event loop passes it on.
    await setImmediate();
    await setImmediate();
    pending.delete(cleanUp);
    if (pending.size === 0) stopListening();
  }
}
