/** Gives a node its attributes and comments. A comment such as `synthesis preserve` counts as an attribute. */
import type { Comment } from '../text/lexer.js';
import type { Cursor } from './cursor.js';
import { parseAttributes } from './expressions.js';
import { decimalLiteral, stringBytes } from './literals.js';
import type { Annotated, Attributes, Expression } from './tree.js';

const pragma = /^\s*(?:synthesis|synopsys|pragma|exemplar|altera)\s+([\s\S]*)/i;
const setting = /(\w+)(?:\s*=\s*(?:"([^"]*)"|([\w']+)))?/g;
/** The words without an underscore or a value that tools know. Any other shows that the comment is a sentence. */
const plainWord = /^(keep|preserve|noprune)$/i;

function pragmasIn({ text, at }: Comment): Attributes {
  const settings = [...(pragma.exec(text)?.[1] ?? '').matchAll(setting)];
  if (
    settings.some(
      ([whole, name]) => /^translate_/i.test(name) || (whole === name && !name.includes('_') && !plainWord.test(name)),
    )
  )
    return [];
  return settings.map(([, name, quoted, plain]) => {
    const digits = /^(?:\d*'[bdh])?(\d{1,9})$/i.exec(quoted ?? plain ?? '')?.[1];
    const value: Expression = digits
      ? { kind: 'number', at, literal: decimalLiteral(digits, at) }
      : { kind: 'string', at, bytes: stringBytes(`"${quoted ?? plain}"`, false) };
    return { at, name, value: (quoted ?? plain) === undefined ? undefined : value };
  });
}

/** The pragmas that follow the token `from`, up to the end of the line of the last token read. */
export function pragmasSince(cursor: Cursor, from: number, onNextLines = false): Attributes {
  const found: Attributes[number][] = [];
  for (let index = from + 1; index <= cursor.index; index++) {
    for (const comment of cursor.tokens[index].comments ?? []) {
      if (index < cursor.index || comment.trailing || onNextLines) found.push(...pragmasIn(comment));
    }
  }
  return found;
}

function textsOf(comments: readonly Comment[] | undefined, trailing: boolean): string[] {
  const chosen = comments?.filter((comment) => comment.trailing === trailing && pragmasIn(comment).length === 0);
  return chosen?.map(({ text }) => text) ?? [];
}

/** The comments above a token. One behind `begin`, `else`, a condition or a label describes what follows too. */
export function commentsAbove({ tokens }: Cursor, index: number): string[] {
  const { comments } = tokens[index];
  if (!comments) return [];
  const opens =
    /^(begin|else|\)|:)$/.test(tokens[index - 1]?.text) ||
    (tokens[index - 3]?.text === 'begin' && tokens[index - 2].text === ':');
  return [...(opens ? textsOf(comments, true) : []), ...textsOf(comments, false)];
}

/**
 * Parses a node with the attributes before it. With `pragmas`, comments inside it and behind it can add attributes.
 * `parse` gets the attributes, and may return nothing for a node that is dropped.
 */
export function annotated<T extends Annotated | undefined>(
  cursor: Cursor,
  parse: (attributes: Attributes | undefined) => T,
  pragmas: (node: T) => boolean = () => false,
): T {
  const start = cursor.index;
  const written = parseAttributes(cursor);
  const node = parse(written);
  const added = pragmas(node) ? pragmasSince(cursor, start) : [];
  const before = cursor.tokens[start].comments;
  // In a list, the comment at the end of the line follows the comma.
  const after = cursor.token.comments ?? (cursor.text === ',' ? cursor.peek(1).comments : undefined);
  if (!node || (!written && added.length === 0 && !before && !after)) return node;
  const leading = commentsAbove(cursor, start);
  const trailing = textsOf(after, true).at(0);
  const attributes = [...(written ?? []), ...added, ...(node.attributes ?? [])];
  return {
    ...node,
    attributes: attributes.length > 0 ? attributes : undefined,
    comments: leading.length > 0 || trailing !== undefined ? { leading, trailing } : undefined,
  };
}
