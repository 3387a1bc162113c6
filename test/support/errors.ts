import { DesignError, type Diagnostic } from '../../index.js';

/** The first diagnostic of the `DesignError` that `action` must throw. */
export function diagnosticOf(action: () => unknown): Diagnostic {
  try {
    action();
  } catch (error) {
    if (error instanceof DesignError) return error.diagnostics[0];
    throw error;
  }
  throw new Error('expected a DesignError, but nothing was thrown');
}

/** The message and help of that diagnostic, as one line. */
export function refusalOf(action: () => unknown): string {
  const { message, help } = diagnosticOf(action);
  return help ? `${message}; ${help}` : message;
}
