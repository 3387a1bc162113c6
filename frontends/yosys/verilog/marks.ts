/**
 * A mark is an attribute that keeps something in the design, such as `keep` or `preserve`. Yosys would lose a mark that
 * is written in a comment, and would bypass a marked wire that only copies a value. This file prevents both.
 */
import { markNames, readMark } from '../../../ir/core/declaration.js';

const inAnyCase = (name: string): string => name.replace(/[a-z]/g, (letter) => `[${letter}${letter.toUpperCase()}]`);

/**
 * Yosys merges the two sides of an `assign`, so the readers of a marked copy or constant would read its source. This
 * command puts a buffer into each assignment to a marked wire. It comes before `proc`, which looks through assignments.
 * `mergeMarkedBuses` takes out those that copy a bus.
 */
export const bufferMarkedWires = `insbuf ${markNames.map((name) => `a:${inAnyCase(name)}`).join(' ')}`;

/** Yosys cannot read an initial value through a buffer. After this error a design is read again without them. */
export const blockedByBuffer = /constant init value/;

const tokenPattern = new RegExp(
  [
    /\/\/.*|\/\*[\s\S]*?(?:\*\/|$)/,
    /"(?:[^"\\\n]|\\.)*"/,
    /`define\b(?:\\\r?\n|.)*|`(?:ifn?def|elsif|undef|default_nettype)\s+\w+|`\w+/,
    /\\\S+|[\w$]+(?:::[\w$]+)*|\S/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'g',
);

const directivePattern = /^\/[/*]\s*(?:synthesis|synopsys|pragma|exemplar|altera)\s+([\s\S]*)/i;
const settingPattern = /(\w+)(?:\s*=\s*(?:"([^"]*)"|([\w']+)))?/g;
const mentionsMark = new RegExp(
  `(?:synthesis|synopsys|pragma|exemplar|altera)\\s[^*]{0,200}?(?:${markNames.join('|')})`,
  'i',
);

const direction = /^(input|output|inout)$/;
const declaring =
  /^((macro)?module|input|output|inout|u?wire|wand|wor|tri\w?|supply[01]|reg|logic|bit|byte|(short|long)?int|integer|var|enum|struct|static|automatic|const)$/;
/** Words that can stand before a name without being its type. */
const noType = /^(assign|begin|default|defparam|disable|else|end\w*|generate|genvar|initial|always\w*|return)$/;
const takesNoMark = /^(typedef|parameter|localparam|function|task)$/;

/** A word or a punctuation character. A pair of brackets with its contents is represented by the opening bracket. */
interface Token {
  readonly text: string;
  readonly position: number;
}

/** The marks in a comment such as `synthesis syn_preserve = 1`, as Verilog attributes. */
function attributesIn(comment: string): string[] {
  const settings = [...(directivePattern.exec(comment)?.[1] ?? '').matchAll(settingPattern)];
  const isMark = (key: string): boolean => readMark(key, true) !== undefined;
  // A plain word that is no mark shows that the comment is a sentence.
  if (settings.some(([whole, key]) => whole === key && !key.includes('_') && !isMark(key))) return [];
  return settings.flatMap(([, key, quoted, plain]) => {
    const value = quoted ?? plain;
    if (!isMark(key)) return [];
    if (value === undefined) return [key];
    const number = /^(?:\d*'[bdh])?(\d+)$/i.exec(value)?.[1];
    return [`${key} = ${number ?? `"${value.replace(/\W/g, '')}"`}`];
  });
}

/** The start of the declaration, instance or module to which the last of these tokens belongs. */
function startOf(item: readonly Token[]): number | undefined {
  const keyword = item.findIndex(({ text }) => declaring.test(text) || takesNoMark.test(text));
  if (keyword >= 0) return takesNoMark.test(item[keyword].text) ? undefined : item[keyword].position;
  // An instance, or a variable of a named type: two names, with only parameters or ranges between them.
  const isName = ({ text }: Token): boolean => /^[A-Za-z_\\]/.test(text) && !noType.test(text);
  const type = item.findLast((token, at) => {
    let next = at + (item[at + 1]?.text === '#' ? 3 : 1);
    if (!isName(token)) return false;
    while (item[next]?.text === '[') next++;
    return next < item.length && isName(item[next]) && item[at - 1]?.text !== ':';
  });
  return type?.position;
}

/**
 * Yosys drops comments, so a mark that stands in a comment after a declaration is repeated as an attribute before it.
 * Every line keeps its number.
 */
export function withMarksAsAttributes(text: string): string {
  if (!mentionsMark.test(text)) return text;
  const found = new Map<number, Set<string>>();
  /** The tokens of the current item at each depth of brackets. */
  let items: Token[][] = [[]];
  /** An item that has just ended. A comment on the same line is still about it. */
  let ended: { readonly item: Token[]; readonly position: number } | undefined;
  for (const { 0: word, index: position } of text.matchAll(tokenPattern)) {
    const depth = items.length - 1;
    if (/^\/[/*]/.test(word)) {
      const attributes = attributesIn(word);
      if (attributes.length === 0) continue;
      const trailing = ended && !text.slice(ended.position, position).includes('\n') ? ended.item : undefined;
      const item = trailing ?? items[depth];
      const isPort = depth === 1 && item.length > 0 && direction.test(item[0].text);
      const start = depth === 0 || isPort ? startOf(item) : undefined;
      if (start !== undefined) found.set(start, new Set([...(found.get(start) ?? []), ...attributes]));
      continue;
    }
    ended = undefined;
    const token = { text: word, position };
    if (word === 'module' || word === 'endmodule') items = [[token]];
    else if (word === ';') {
      ended = { item: items[depth], position };
      items[depth] = [];
    } else if (/^[)\]}]$/.test(word)) {
      if (depth > 0) items.pop();
    } else if (direction.test(word)) items[depth] = [token];
    else {
      items[depth].push(token);
      if (/^[([{]$/.test(word)) items.push([]);
    }
  }
  const starts = [...found.keys()].sort((left, right) => left - right);
  const pieces = starts.map(
    (start, at) => `(* ${[...(found.get(start) ?? [])].join(', ')} *) ${text.slice(start, starts[at + 1])}`,
  );
  return text.slice(0, starts[0]) + pieces.join('');
}
