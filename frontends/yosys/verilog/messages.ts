/** Parses the warnings and errors of Yosys, and rewords them with the user's file names. */
import type { Span } from '../../../ir/support/diagnostics.js';
import { stagedName } from './source-names.js';
import type { Stage } from './stage.js';

export interface YosysMessage {
  readonly level: 'error' | 'warning';
  /** As Yosys wrote it, without the place in front. */
  readonly text: string;
  /** The staged file that it is about, if it says. */
  readonly file: string | undefined;
  readonly line: number;
}

/** Warnings about how Yosys works internally. The user does not have to act on them. */
const ignored = /limited support for tri-state|^Replacing memory|legacy hot comments|^Complex async|^Async reset value/;

const start = /^(?:(\S+?):(\d+)[-.\d]*: )?(ERROR|Warning): (.*(?:\n(?!(?:\S+ )?(?:ERROR|Warning): ).+)*)/gm;
const mention = new RegExp(`(${stagedName.source})(?::(\\d+))?`, 'g');

export function messagesIn(log: string): YosysMessage[] {
  const messages = [...log.matchAll(start)].map(([, file, line, level, text]): YosysMessage => {
    const [inside] = text.matchAll(mention);
    const place = file ? { file, line: Number(line) } : { file: inside?.[1], line: Number(inside?.[2] ?? 0) };
    return { level: level === 'ERROR' ? 'error' : 'warning', text, ...place };
  });
  return messages.filter(({ level, text }) => level === 'error' || !ignored.test(text));
}

/** The last place that a log mentions, which is what Yosys was working on when it stopped. */
export function lastPlaceIn(log: string, stage: Stage): Span[] {
  const lastPass = log.slice(log.lastIndexOf('. Executing ') + 1);
  const last = [...lastPass.matchAll(mention)].at(-1);
  return last ? stage.spans(last[1], Number(last[2] ?? 0)) : [];
}

/** The message with the user's file names, and in the style of our own. */
export function wordingOf({ text }: YosysMessage, stage: Stage): string {
  return text
    .replace(/\s*\n\s*/g, ' ')
    .replace(/`(?:\$abstract)?\\?([^`'\s]+)['`]/g, '`$1`')
    .replace(/\$paramod(?:\$[0-9a-f]+)?\\([^\\`\s]+)[^`\s]*/g, '$1')
    .replace(/(^|\s)\\(\S+?)(?=[.,!]?(?:\s|$))/g, '$1`$2`')
    .replace(/\bTOK_ID\b/g, 'identifier')
    .replace(/\b(?:TOK|OP)_(\w+)/g, (_, token: string) => token.toLowerCase())
    .replace(/^[A-Z](?=[a-z'-]+ )/, (letter) => letter.toLowerCase())
    .replace(/[.!]\s*$/, '')
    .replace(stagedName, (name) => stage.fileName(name));
}
