import { fileURLToPath } from 'node:url';
import { inspect } from 'node:util';
import { DesignError, failAt, type Span, spanAt } from '../ir/diagnostics.js';
import { locationInStack } from '../ir/location.js';
import { wholeFile } from './input.js';

function spansOfThrow(error: Error): Span[] {
  const frames = (error.stack ?? '').split('\n').filter((line) => /^\s+at /.test(line));
  const location = locationInStack(
    frames.filter((frame) => !/node:|[\\/]node_modules[\\/]|data:/.test(frame)).join('\n'),
  );
  const ours = fileURLToPath(new URL('.', import.meta.url));
  return location && !location.file.startsWith(ours) ? spanAt(location) : [];
}

/** Reports what the user's code threw, at the line that threw it. */
export function failFromThrow(thrown: unknown, file: string, code: string): never {
  if (thrown instanceof DesignError) throw thrown;
  if (!(thrown instanceof Error)) failAt(wholeFile(file), code, `\`${file}\` threw ${inspect(thrown, { depth: 1 })}`);
  const [, source, line, column, fault] = /^(.+):(\d+):(\d+): ERROR: (.*)$/m.exec(thrown.message) ?? [];
  if (fault) {
    const help = fault.startsWith('Top-level await') ? 'name the file `.mts`, or export an async function' : undefined;
    failAt([{ file: source, line: Number(line), column: Number(column) + 1 }], 'syntax', fault, help);
  }
  const spans = spansOfThrow(thrown);
  const text = thrown.message.replace(/\nRequire stack:[\s\S]*|\?(tsx-)?namespace=\w+/g, '');
  failAt(spans.length > 0 ? spans : wholeFile(file), code, thrown.name === 'Error' ? text : `${thrown.name}: ${text}`);
}
