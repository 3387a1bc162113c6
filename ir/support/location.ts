/** Source locations, and how the line of the user's code is found in a stack trace. */

/** A place in a source file. Lines and columns count from 1. */
export interface SourceLocation {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** Each frame costs about half a microsecond per statement built, so only the nearest few are kept. */
const capturedFrames = 5;

const framePattern = /(?:\(|@|at (?:async )?(?!.*\)$))(.+):(\d+):(\d+)\)?$/;

function pathOf(url: string): string {
  if (!url.startsWith('file://')) return url;
  return decodeURIComponent(url.slice('file://'.length).replace(/\?.*$/, '')).replace(/^\/([A-Za-z]:)/, '$1');
}

const packageRoot = pathOf(import.meta.url ?? '').replace(/ir\/support\/location\.[jt]s$/, '');

function isOurs(file: string): boolean {
  const path = file.replaceAll('\\', '/');
  return !/[\\/]/.test(file) || path.startsWith(`${packageRoot}ir/`) || path.startsWith(`${packageRoot}lib/`);
}

/** The first frame of a stack trace that lies in the user's code, or failing that the outermost frame. */
export function locationInStack(stack: string): SourceLocation | undefined {
  let location: SourceLocation | undefined;
  for (const frame of stack.split('\n')) {
    const match = framePattern.exec(frame);
    if (!match) continue;
    location = { file: pathOf(match[1]), line: Number(match[2]), column: Number(match[3]) };
    if (!isOurs(location.file)) break;
  }
  return location;
}

/** Formatting a stack trace costs far more than capturing it, and few locations are ever read. */
class CapturedLocation implements SourceLocation {
  readonly trace: { stack?: string } = {};
  #resolved: SourceLocation | undefined;

  get file(): string {
    return this.toJSON().file;
  }
  get line(): number {
    return this.toJSON().line;
  }
  get column(): number {
    return this.toJSON().column;
  }
  toJSON(): SourceLocation {
    this.#resolved ??= locationInStack(this.trace.stack ?? '') ?? { file: '<unknown>', line: 1, column: 1 };
    return this.#resolved;
  }
}

/** Where the user's code called into the builder. Pass a larger `frames` from deep inside it. */
export function callerLocation(frames: number = capturedFrames): SourceLocation | undefined {
  if (!Error.captureStackTrace) return undefined;
  const location = new CapturedLocation();
  const usual = Error.stackTraceLimit;
  Error.stackTraceLimit = frames;
  Error.captureStackTrace(location.trace, callerLocation);
  Error.stackTraceLimit = usual;
  return location;
}

export function formatLocation({ file, line, column }: SourceLocation): string {
  return `${file}:${line}:${column}`;
}
