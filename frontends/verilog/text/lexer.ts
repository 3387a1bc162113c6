/** Cuts text into tokens. It never fails: what it cannot read becomes a token that the parser refuses. */
import type { Position } from './sources.js';

export type TokenKind =
  /** An identifier or a keyword. Only the parser knows which. */
  | 'name'
  /** With its backslash, so that it equals no keyword. */
  | 'escaped'
  | 'system'
  | 'decimal'
  | 'real'
  /** A base with its digits, such as `'hff`. A size before it is a token of its own. */
  | 'based'
  /** `'0`, `'1`, `'x` or `'z`. */
  | 'fill'
  | 'string'
  | 'symbol'
  | 'directive'
  | 'unknown'
  | 'end';

/** What stands between a token and the one before it. `'continued'` is a line break behind a backslash. */
export type Gap = 'none' | 'space' | 'continued' | 'line';

export interface Comment {
  /** Without its marks. */
  readonly text: string;
  /** Whether it stands on the line of the token before it. */
  readonly trailing: boolean;
  readonly at: Position;
}

export interface Token {
  readonly kind: TokenKind;
  readonly text: string;
  readonly at: Position;
  readonly gap: Gap;
  /** The comments between this token and the one before it. */
  readonly comments: readonly Comment[] | undefined;
}

const number = /[\d_]*(?:(\.\d[\d_]*)?([eE][-+]?\d[\d_]*)|(\.\d[\d_]*))?((?:[munpf]?s|step)(?![\w$]))?/y;
const based = /'[sS]?(?:[dD]\s*(?:\d[\d_]*|[xXzZ?]_*)?|[bBoOhH]\s*[\da-fA-FxXzZ?_]*)/y;
const fill = /'[01xXzZ](?![\w$])/y;
const string = /"(?:[^"\\\n]|\\[\s\S])*"/y;
const escaped = /\\[!-~\u00a1-\uffff]+/y;
const macroMark = /`(?:\\`"|"|`)/y;
const operator =
  /<<<=|>>>=|[=!]=[=?]|<<[<=]?|>>[>=]?|<->|\|[-=]>|[-+*/%&|^<>=!]=|&&|\|\||\*\*|\+\+|--|[-+:]:(?!:)|~[&|^]|\^~|->|##/y;

function isLetter(code: number): boolean {
  return (code >= 97 && code <= 122) || (code >= 65 && code <= 90) || code === 95;
}

function isDigit(code: number): boolean {
  return code >= 48 && code <= 57;
}

/** Word processors put in spaces that look like any other. */
function isSpace(code: number): boolean {
  if (code < 128) return code === 32 || (code >= 9 && code <= 13);
  return code === 0xa0 || code === 0xfeff || code === 0x202f || code === 0x3000 || (code >= 0x2000 && code <= 0x200b);
}

export class Lexer {
  #index = 0;
  #gap: Gap = 'line';
  #comments: Comment[] | undefined;

  constructor(
    readonly text: string,
    readonly start: Position,
  ) {}

  next(): Token {
    this.#skip();
    const from = this.#index;
    const kind = this.#scan();
    const token = {
      kind,
      text: this.text.slice(from, this.#index),
      at: this.start + from,
      gap: kind === 'end' ? 'line' : this.#gap,
      comments: this.#comments,
    };
    this.#gap = 'none';
    this.#comments = undefined;
    return token;
  }

  #skip(): void {
    const { text } = this;
    for (;;) {
      const at = this.#index;
      const code = text.charCodeAt(at);
      if (code === 10) {
        this.#gap = 'line';
        this.#index++;
      } else if (isSpace(code)) {
        if (this.#gap === 'none') this.#gap = 'space';
        this.#index++;
      } else if (code === 92 && this.#matches(/\\[ \t]*\n/y)) this.#continueLine();
      else if (code !== 47 || !this.#comment()) return;
    }
  }

  #continueLine(): void {
    if (this.#gap !== 'line') this.#gap = 'continued';
  }

  /** Reads a comment, if a whole one starts here. */
  #comment(): boolean {
    const { text } = this;
    const at = this.#index;
    const block = text[at + 1] === '*';
    if (!block && text[at + 1] !== '/') return false;
    const found = text.indexOf(block ? '*/' : '\n', at + 2);
    if (block && found < 0) return false;
    const end = found < 0 ? text.length : found;
    this.#comments ??= [];
    this.#comments.push({ text: text.slice(at + 2, end), trailing: this.#gap !== 'line', at: this.start + at });
    if (this.#gap === 'none') this.#gap = 'space';
    this.#index = block ? end + 2 : end;
    // In a macro, a line that ends in a comment can still be continued.
    if (!block && text[end - 1] === '\\') {
      this.#index++;
      this.#continueLine();
    }
    return true;
  }

  #matches(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.#index;
    const match = pattern.exec(this.text);
    if (match) this.#index = pattern.lastIndex;
    return match;
  }

  #word(kind: TokenKind): TokenKind {
    const { text } = this;
    let at = this.#index + 1;
    for (let code = text.charCodeAt(at); isLetter(code) || isDigit(code) || code === 36; ) code = text.charCodeAt(++at);
    this.#index = at;
    return kind;
  }

  #scan(): TokenKind {
    const { text } = this;
    if (this.#index >= text.length) return 'end';
    const code = text.charCodeAt(this.#index);
    const following = text.charCodeAt(this.#index + 1);
    if (isLetter(code)) return this.#word('name');
    if (isDigit(code)) return this.#matches(number)?.slice(1).some(Boolean) ? 'real' : 'decimal';
    switch (text[this.#index]) {
      case '$':
        if (isLetter(following)) return this.#word('system');
        break;
      case '`':
        if (isLetter(following)) return this.#word('directive');
        if (this.#matches(macroMark)) return 'symbol';
        break;
      case "'":
        if (this.#matches(based)) return 'based';
        if (this.#matches(fill)) return 'fill';
        break;
      case '"':
        if (this.#matches(string)) return 'string';
        this.#index++;
        return 'unknown';
      case '\\':
        if (this.#matches(escaped)) return 'escaped';
        break;
      case '/':
        if (following !== 42) break;
        // The comment has no end.
        this.#index += 2;
        return 'unknown';
      case '(':
      case ')':
      case ',':
      case ';':
      case '[':
      case ']':
      case '.':
        this.#index++;
        return 'symbol';
    }
    if (this.#matches(operator)) return 'symbol';
    this.#index += (text.codePointAt(this.#index) ?? 0) > 0xffff ? 2 : 1;
    return code > 32 && code < 127 ? 'symbol' : 'unknown';
  }
}

/** All tokens of a short text, without the last one, which marks the end. */
export function tokensOf(text: string, start: Position): Token[] {
  const lexer = new Lexer(text, start);
  const tokens: Token[] = [];
  for (let token = lexer.next(); token.kind !== 'end'; token = lexer.next()) tokens.push(token);
  return tokens;
}
