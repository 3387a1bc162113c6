/**
 * Errors for wrong calls to a simulator. They cite no source line, because the error's stack trace shows the caller.
 */

import { checkOptions } from '../../ir/builder/declare.js';
import { RtlSignal } from '../../ir/signal.js';
import { DesignError, failAt } from '../../ir/support/diagnostics.js';

export function refuse(message: string, help?: string): never {
  failAt([], 'simulation', message, help);
}

/**
 * Runs an action that calls the builder, and removes the place from its errors. That place would be in the simulator.
 */
export function withoutPlace<T>(action: () => T, prefix = ''): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof DesignError)) throw error;
    throw new DesignError(error.diagnostics.map((each) => ({ ...each, message: prefix + each.message, spans: [] })));
  }
}

export function checkKeys(options: object, known: readonly string[]): void {
  withoutPlace(() => checkOptions(options, known));
}

export function checkName(name: string): string {
  return typeof name === 'string' ? name : refuse(`expected the name of a signal as a string, not ${String(name)}`);
}

export function checkWhole(what: string, value: number, least = 0): void {
  if (Number.isSafeInteger(value) && value >= least) return;
  const help = typeof value === 'bigint' ? 'give a number, not a bigint' : undefined;
  refuse(`${what} is a whole number from ${least}, not \`${String(value)}\``, help);
}

export function checkFunction(what: string, value: unknown): void {
  if (typeof value !== 'function') refuse(`${what} must be a function, not \`${String(value)}\``);
}

/**
 * Whether a value is a plain object. A `Map` or a promise has no entries of its own, and must not count as an empty
 * one.
 */
export function isRecord(values: unknown): boolean {
  if (typeof values !== 'object' || values === null) return false;
  return !(Symbol.iterator in values || values instanceof RtlSignal || values instanceof Promise);
}

/** A string is iterable too, but never meant as a list of values. */
export function checkIterable<T>(user: string, values: Iterable<T>): Iterable<T> {
  if (typeof values === 'object' && values !== null && Symbol.iterator in values) return values;
  refuse(`${user} takes a list of values, not \`${String(values)}\``);
}
