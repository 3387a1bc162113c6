/**
 * Parses JSON that may have comments. A syntax error gets a line and a column, which `JSON.parse` does not always give.
 */
import { failAt, type Span } from '../ir/support/diagnostics.js';
import { type Input, spanInText, wholeFile } from './input.js';

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Replaces comments by spaces, so that all other text keeps its position. */
export function withoutComments(text: string): string {
  return text.replace(/"[^"\\\n]*(?:\\.[^"\\\n]*)*"|\/\/.*|\/\*[\s\S]*?(?:\*\/|$)/g, (match) =>
    match[0] === '"' ? match : match.replace(/[^\n]/g, ' '),
  );
}

type Expected = 'a value' | 'a name in double quotes' | '`:`' | '`,`';

const tokenPattern =
  /[ \t\n]*(?:([[\]{}:,]|true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|"[^"\\\n]*(?:\\.[^"\\\n]*)*")|(\w{1,20}|[\s\S]|$))/y;

function isValidString(token: string): boolean {
  try {
    JSON.parse(token);
    return true;
  } catch {
    return false;
  }
}

function firstFault(text: string): [position: number, message: string] {
  const closers: string[] = [];
  let expected: Expected = 'a value';
  let previous = '';
  const pattern = new RegExp(tokenPattern);
  for (let end = 0; ; end = pattern.lastIndex) {
    const [, token, stray = ''] = pattern.exec(text) ?? [];
    const position = pattern.lastIndex - (token ?? stray).length;
    const closer = closers.at(-1);
    const mayClose = expected === '`,`' || previous === '[' || previous === '{';
    const isString = token?.[0] === '"';
    if (stray === '"') return [position, 'this string has no closing quote'];
    if (isString && !isValidString(token)) return [position, 'this string holds a control character or a bad escape'];
    if (expected === '`,`' && !closer) return [position, 'there is more text after the end of the JSON value'];
    if (token && token === closer && mayClose) {
      closers.pop();
      expected = '`,`';
    } else if (expected === 'a value' && (token === '[' || token === '{')) {
      closers.push(token === '[' ? ']' : '}');
      expected = token === '[' ? 'a value' : 'a name in double quotes';
    } else if (expected === 'a value' && token && !']}:,'.includes(token)) expected = '`,`';
    else if (expected === 'a name in double quotes' && isString) expected = '`:`';
    else if (expected === '`:`' && token === ':') expected = 'a value';
    else if (expected === '`,`' && token === ',') expected = closer === ']' ? 'a value' : 'a name in double quotes';
    else {
      const wanted = expected === '`,`' ? `\`,\` or \`${closer}\`` : expected;
      if (!token && !stray) return [end, `expected ${wanted}, but the file ends`];
      return [position, `expected ${wanted}, not \`${(token ?? stray).slice(0, 40)}\``];
    }
    previous = token;
  }
}

export function parseJson(input: Input): unknown {
  try {
    return JSON.parse(input.text);
  } catch {
    const text = withoutComments(input.text);
    try {
      return JSON.parse(text);
    } catch {
      const [position, message] = firstFault(text);
      failAt([spanInText(input, position)], 'syntax', `invalid JSON: ${message}`);
    }
  }
}

/**
 * The place of a member, found by searching the text for each key in turn. It can be wrong, so it is only for messages.
 */
export function locateMember(input: Input, keys: readonly string[]): Span[] {
  let position = -1;
  for (const key of keys) {
    const quoted = JSON.stringify(key);
    let found = input.text.indexOf(quoted, position + 1);
    while (found >= 0 && !/^\s*:/.test(input.text.slice(found + quoted.length, found + quoted.length + 16))) {
      found = input.text.indexOf(quoted, found + 1);
    }
    if (found < 0) break;
    position = found;
  }
  return position < 0 ? wholeFile(input.file) : [spanInText(input, position)];
}
