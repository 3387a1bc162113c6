/** The definition of a macro, and what one use of it gives. Both work on tokens, so that each keeps its place. */
import { Fault } from './faults.js';
import { type Token, tokensOf } from './lexer.js';
import type { Sources } from './sources.js';

interface Formal {
  readonly name: string;
  readonly fallback: readonly Token[] | undefined;
}

export interface Macro {
  /** Missing if the macro has no parentheses. */
  readonly formals: readonly Formal[] | undefined;
  readonly body: readonly Token[];
}

/** Reads the items of a list up to its closing parenthesis. The opening one has been read. */
export function readList(next: () => Token | undefined, opening: Token): Token[][] {
  const items: Token[][] = [[]];
  for (let depth = 0; ; ) {
    const token = next();
    if (!token || token.kind === 'end') throw new Fault(opening.at, 'syntax', 'this `(` of a macro is never closed');
    const { text } = token;
    if (text === ')' && depth === 0) return items;
    if (text === '(' || text === '[' || text === '{') depth++;
    else if (text === ')' || text === ']' || text === '}') depth--;
    if (text === ',' && depth === 0) items.push([]);
    else items[items.length - 1].push(token);
  }
}

/** A macro from the tokens that follow its name. */
export function macroFrom(tokens: readonly Token[]): Macro {
  if (tokens[0]?.text !== '(' || tokens[0].gap !== 'none') return { formals: undefined, body: tokens };
  let index = 1;
  const items = readList(() => tokens[index++], tokens[0]);
  const formals = items.length === 1 && items[0].length === 0 ? [] : items;
  return {
    formals: formals.map(([name, equals, ...fallback]) => {
      if (name?.kind !== 'name' || (equals && equals.text !== '=')) {
        throw new Fault((name ?? tokens[0]).at, 'syntax', "expected the name of a macro's argument");
      }
      return { name: name.text, fallback: equals && fallback };
    }),
    body: tokens.slice(index),
  };
}

export function textOf(tokens: readonly Token[]): string {
  return tokens.map(({ text, gap }, index) => (index > 0 && gap !== 'none' ? ` ${text}` : text)).join('');
}

function argumentsFor({ formals = [] }: Macro, given: readonly Token[][], use: Token): Map<string, readonly Token[]> {
  const count = formals.length === 0 && given.length === 1 && given[0].length === 0 ? 0 : given.length;
  if (count > formals.length || formals.slice(count).some(({ fallback }) => !fallback)) {
    const wanted = `${formals.length} argument${formals.length === 1 ? '' : 's'}`;
    throw new Fault(use.at, 'syntax', `the macro \`${use.text.slice(1)}\` takes ${wanted}, not ${count}`);
  }
  return new Map(
    formals.map(({ name, fallback = [] }, index) => [name, given[index]?.length ? given[index] : fallback]),
  );
}

/** A macro can spell the marks of a comment in two halves, so that the comment is part of what it gives. */
function withoutPastedComments(tokens: readonly Token[]): Token[] {
  const kept: Token[] = [];
  const spells = (at: number, [first, second]: string): boolean =>
    tokens[at]?.text === first && tokens[at + 1]?.text === '``' && tokens[at + 2]?.text === second;
  for (let at = 0; at < tokens.length; at++) {
    const { gap } = tokens[at];
    if (spells(at, '/*')) {
      for (at += 3; at < tokens.length && !spells(at, '*/'); ) at++;
      at += 2;
    } else if (spells(at, '//')) {
      while (at + 1 < tokens.length && tokens[at + 1].gap !== 'line') at++;
    } else {
      kept.push(tokens[at]);
      continue;
    }
    kept.push({ ...tokens[0], kind: 'symbol', text: '', gap });
  }
  return kept;
}

/** Joins the tokens on both sides of each ` `` `, and reads the result again. */
function pasted(tokens: readonly Token[]): Token[] {
  const result: Token[] = [];
  let pasting: Token | undefined;
  for (const token of withoutPastedComments(tokens)) {
    if (token.text === '``') {
      pasting ??= token;
      continue;
    }
    const left = pasting?.gap === 'none' && token.gap === 'none' ? result.pop() : undefined;
    if (!left) result.push(pasting && token.gap === 'none' ? { ...token, gap: pasting.gap } : token);
    for (const [index, each] of left ? tokensOf(left.text + token.text, 0).entries() : []) {
      result.push({ ...each, at: left?.at ?? token.at, gap: index === 0 && left ? left.gap : each.gap });
    }
    pasting = undefined;
  }
  return result;
}

/** The tokens of one use. Macros among them, and strings between `` `" ``, are left for the preprocessor. */
export function expand(macro: Macro, given: readonly Token[][], use: Token, sources: Sources): Token[] {
  const actuals = macro.formals && argumentsFor(macro, given, use);
  const tokens: Token[] = [];
  let pastes = false;
  for (const [index, token] of macro.body.entries()) {
    const gap = index === 0 ? use.gap : token.gap === 'continued' ? 'line' : token.gap;
    const at = sources.expanded(token.at, use.at);
    const actual = token.kind === 'name' ? actuals?.get(token.text) : undefined;
    const named = token.kind === 'directive' ? actuals?.get(token.text.slice(1)) : undefined;
    pastes ||= token.text === '``';
    if (named?.length === 1) tokens.push({ ...token, text: `\`${named[0].text}`, at, gap });
    else if (!actual) tokens.push({ ...token, at, gap });
    for (const [position, each] of actual?.entries() ?? []) {
      // A line break in an argument must not end a directive in the macro's text.
      tokens.push({ ...each, gap: position === 0 ? gap : each.gap === 'none' ? 'none' : 'space' });
    }
  }
  return pastes ? pasted(tokens) : tokens;
}
