/** Errors and warnings of the reader. A stage throws a `Fault`, notes it at the next item, and goes on. */
import { DesignError, type Diagnostic, spanAt } from '../../../ir/support/diagnostics.js';
import type { Position, Sources } from './sources.js';

export class Fault extends Error {
  constructor(
    readonly at: Position,
    readonly code: string,
    message: string,
    readonly help?: string,
    /** A second place that the message speaks of. */
    readonly other?: { readonly at: Position; readonly label: string },
  ) {
    super(message);
  }
}

/** Stops at code that the standard forbids. */
export function invalid(at: Position, message: string, help?: string): never {
  throw new Fault(at, 'verilog', message, help);
}

/** Stops at valid code that rtlc cannot turn into hardware. `construct` names it. */
export function unsupported(at: Position, construct: string, help?: string): never {
  throw new Fault(at, 'unsupported', `rtlc does not support ${construct}`, help);
}

export function overLimit(at: Position, message: string, help?: string): never {
  throw new Fault(at, 'limit', message, help);
}

/** Reading stops after this many errors. */
const errorsAtMost = 20;

export class Report {
  readonly warnings: Diagnostic[] = [];
  readonly #errors: Diagnostic[] = [];
  readonly #seen = new Set<string>();

  constructor(readonly sources: Sources) {}

  get failed(): boolean {
    return this.#errors.length > 0;
  }

  warn(at: Position, code: string, message: string, help?: string): void {
    if (!this.#isNew(at, message)) return;
    this.warnings.push({ level: 'warning', code, message, spans: this.sources.spansOf(at), ...(help && { help }) });
  }

  /** Notes an error. After a limit has been met, going on would only meet it again. */
  add({ at, code, message, help, other }: Fault): void {
    if (this.#isNew(at, message)) {
      const spans = [...this.sources.spansOf(at), ...spanAt(other && this.sources.locationOf(other.at), other?.label)];
      this.#errors.push({ level: 'error', code, message, spans, ...(help && { help }) });
    }
    if (code === 'limit' || this.#errors.length >= errorsAtMost) this.stopOnError();
  }

  /** Runs one step of a stage, on the item at `at`. If the step fails, its error is noted and there is no result. */
  attempt<T>(at: Position, step: () => T): T | undefined {
    try {
      return step();
    } catch (error) {
      this.add(faultFrom(error, at));
      return undefined;
    }
  }

  stopOnError(): void {
    if (this.failed) this.fail();
  }

  /** Ends the reading with the errors so far. */
  fail(): never {
    throw new ReadError(this.#errors);
  }

  /** A module is elaborated once for each set of parameters, and a loop runs its body many times. */
  #isNew(at: Position, message: string): boolean {
    const key = `${JSON.stringify(this.sources.locationOf(at))} ${message}`;
    return !this.#seen.has(key) && Boolean(this.#seen.add(key));
  }
}

/** Ends the reading. Its diagnostics have their places already. */
export class ReadError extends DesignError {}

/** Gives a place to the IR's own limits and to a full stack. Anything else is thrown again. */
export function faultFrom(error: unknown, at: Position): Fault {
  if (error instanceof Fault) return error;
  if (error instanceof RangeError && /call stack/i.test(error.message)) {
    return new Fault(at, 'limit', 'the code is nested too deeply', 'split it with wires or variables');
  }
  if (!(error instanceof DesignError) || error instanceof ReadError) throw error;
  const [{ code, message, help }] = error.diagnostics;
  return new Fault(at, code, message, help);
}
