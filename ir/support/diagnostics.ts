import { callerLocation, formatLocation, type SourceLocation } from './location.js';

/** A place that a diagnostic points at. Line 0 stands for the file as a whole. */
export interface Span extends SourceLocation {
  readonly label?: string;
}

/** One message about a design or an input. */
export interface Diagnostic {
  readonly level: 'error' | 'warning' | 'note';
  /** The lint's name, or the kind of fault. */
  readonly code: string;
  readonly message: string;
  /** The first span is the main one. */
  readonly spans: readonly Span[];
  readonly help?: string;
}

/** The span for a location, as a list that is empty when the location is not known. */
export function spanAt(location: SourceLocation | undefined, label?: string): Span[] {
  if (!location) return [];
  const { file, line, column } = location;
  return [label === undefined ? { file, line, column } : { file, line, column, label }];
}

function summary({ level, code, message, spans, help }: Diagnostic): string {
  const places = spans.map((span) => {
    return `  --> ${span.line > 0 ? formatLocation(span) : span.file}${span.label ? `: ${span.label}` : ''}`;
  });
  return [`${level}[${code}]: ${message}`, ...places, ...(help ? [`  = help: ${help}`] : [])].join('\n');
}

/** Thrown for a faulty design or input. It carries every diagnostic of the run, warnings included. */
export class DesignError extends Error {
  override readonly name = 'DesignError';

  constructor(readonly diagnostics: readonly Diagnostic[]) {
    super(diagnostics.map(summary).join('\n'));
  }
}

/** Stops with one error at the given places. */
export function failAt(spans: readonly Span[], code: string, message: string, help?: string): never {
  throw new DesignError([{ level: 'error', code, message, spans, ...(help ? { help } : {}) }]);
}

/** Stops with one error that points at the user's call into the builder. */
export function fail(code: string, message: string, help?: string): never {
  failAt(spanAt(callerLocation(32)), code, message, help);
}
