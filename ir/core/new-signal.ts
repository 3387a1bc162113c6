/**
 * Creates and recognises signals. The class `RtlSignal` has the builder's methods, so the folders below the builder cannot
 * import it. It registers itself here instead, when `ir/signal.ts` is loaded.
 */
import type { RtlNetlist } from '../netlist.js';
import type { RtlSignal, RtlSyncSignal } from '../signal.js';
import type { Type } from './types.js';

let signalClass: typeof RtlSignal;
let registerClass: typeof RtlSyncSignal;

export function useSignalClasses(signal: typeof RtlSignal, register: typeof RtlSyncSignal): void {
  signalClass = signal;
  registerClass = register;
}

export function newSignal(netlist: RtlNetlist | undefined, id: number, type: Type): RtlSignal {
  return new signalClass(netlist, id, type);
}

export function newRegister(netlist: RtlNetlist, id: number, next: RtlSignal): RtlSyncSignal {
  return new registerClass(netlist, id, next);
}

export function isSignal(value: unknown): value is RtlSignal {
  return value instanceof signalClass;
}
