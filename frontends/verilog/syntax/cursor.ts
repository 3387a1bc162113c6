/** The parser's place in the tokens of a file. */
import { Fault, faultFrom, overLimit } from '../text/faults.js';
import type { Token } from '../text/lexer.js';
import { readerLimits } from '../text/limits.js';
import type { Position, Sources } from '../text/sources.js';

const closers: Readonly<Record<string, string>> = { '(': ')', '[': ']', '{': '}' };
/** Skipping a faulty item never goes past these. */
const boundary = /^end(module|interface|package|function|task|generate|case)?$/;
const unitBoundary = /^(end(module|interface|package)|module)$/;

function complaintAbout({ text }: Token): string {
  if (text === '"' || text === '`"') return 'this string has no end';
  if (text === '/*') return 'this comment has no end';
  if (text[0] === '`') return `the macro \`${text.slice(1)}\` is not defined`;
  if (text < '\x80') return `the control character ${JSON.stringify(text)} cannot stand here`;
  return `\`${text}\` is not ASCII, so it can only stand in a comment or a string`;
}

export class Cursor {
  index = 0;
  /** Where errors go from which the parser has recovered. */
  faults: Fault[] = [];
  /** The names of the modules that the current unit instantiates. */
  children = new Set<string>();
  #depth = 0;

  constructor(
    readonly tokens: readonly Token[],
    readonly keywords: ReadonlySet<string>,
    readonly sources: Sources,
  ) {}

  get token(): Token {
    return this.tokens[this.index];
  }

  get text(): string {
    return this.tokens[this.index].text;
  }

  get at(): Position {
    return this.tokens[this.index].at;
  }

  get atEnd(): boolean {
    return this.token.kind === 'end';
  }

  /** The current word if it is a keyword in this language, and else nothing. */
  get keyword(): string | undefined {
    return this.token.kind === 'name' && this.keywords.has(this.text) ? this.text : undefined;
  }

  peek(ahead: number): Token {
    return this.tokens[Math.min(this.index + ahead, this.tokens.length - 1)];
  }

  next(): Token {
    return this.atEnd ? this.token : this.tokens[this.index++];
  }

  accept(text: string): boolean {
    if (this.tokens[this.index].text !== text) return false;
    this.index++;
    return true;
  }

  /** Takes the current word if it is one of these keywords. */
  acceptKeyword(...words: readonly string[]): string | undefined {
    return words.includes(this.keyword ?? '') ? this.next().text : undefined;
  }

  expect(text: string): void {
    if (!this.accept(text)) this.fail(`\`${text}\``);
  }

  isName(ahead = 0): boolean {
    const { kind, text } = this.peek(ahead);
    return kind === 'escaped' || (kind === 'name' && !this.keywords.has(text));
  }

  name(what = 'a name'): string {
    if (!this.isName()) this.fail(what);
    const { kind, text } = this.next();
    return kind === 'escaped' ? text.slice(1) : text;
  }

  fail(expected: string): never {
    const { token } = this;
    if (token.kind === 'unknown') throw new Fault(token.at, 'syntax', complaintAbout(token));
    const found = token.kind === 'end' ? 'the end of the file' : `\`${token.text.slice(0, 40)}\``;
    const previous = this.tokens[this.index - 1];
    // A `;` is missed at the end of its line, not at the start of the next.
    const at =
      expected === '`;`' && token.gap === 'line' && previous?.at >= 0 ? previous.at + previous.text.length : token.at;
    throw new Fault(at, 'syntax', `expected ${expected}, not ${found}`);
  }

  /** Items between commas. */
  list<T>(item: () => T): T[] {
    const items = [item()];
    while (this.accept(',')) items.push(item());
    return items;
  }

  nested<T>(parse: () => T): T {
    if (this.#depth >= readerLimits.nesting)
      overLimit(this.at, `the code is nested more than ${readerLimits.nesting} levels deep`);
    this.#depth++;
    try {
      return parse();
    } finally {
      this.#depth--;
    }
  }

  /** How far ahead the token stands that follows the brackets which open `ahead` tokens from here. */
  pastBrackets(ahead: number): number {
    let at = ahead;
    for (let depth = 0; this.peek(at).kind !== 'end'; ) {
      const { text, kind } = this.peek(at++);
      if (kind === 'symbol' && text in closers) depth++;
      else if (text === ')' || text === ']' || text === '}') depth--;
      if (depth <= 0) break;
    }
    return at;
  }

  skipBrackets(opening = '('): void {
    if (this.text !== opening) this.fail(`\`${opening}\``);
    this.index += this.pastBrackets(0);
  }

  /** Skips past the next `;` outside brackets. */
  skipStatement(): void {
    while (!this.atEnd && !this.accept(';') && !boundary.test(this.text)) this.index += this.pastBrackets(0);
  }

  /** Skips a block whose opening word is the current one, with any blocks of the same kind inside it. */
  skipBlock(closing: string): void {
    const opening = this.next();
    for (let depth = 1; depth > 0; ) {
      if (this.atEnd) throw new Fault(opening.at, 'syntax', `this \`${opening.text}\` has no \`${closing}\``);
      const previous = this.tokens[this.index - 1].text;
      const { text } = this.next();
      if (text === closing) depth--;
      else if (text === 'class' && text === opening.text && previous !== 'typedef') depth++;
    }
    this.endLabel();
  }

  endLabel(): void {
    if (this.accept(':')) this.next();
  }

  /**
   * Parses items up to the word `closing`, which it takes too. After an error it skips the item and goes on, so that one
   * run finds several errors.
   */
  until(closing: string, item: () => void): void {
    while (!this.accept(closing)) {
      if (
        this.atEnd ||
        unitBoundary.test(this.text) ||
        (boundary.test(this.text) && !/^end(module|interface|package)$/.test(closing))
      ) {
        this.fail(`\`${closing}\``);
      }
      this.recovering(item);
    }
  }

  recovering(item: () => void): void {
    const start = this.index;
    try {
      item();
    } catch (error) {
      const fault = faultFrom(error, this.at);
      if (fault.code === 'limit') throw fault;
      if (this.faults.at(-1)?.at !== fault.at) this.faults.push(fault);
      this.#skipFaulty(start);
    }
  }

  /** Goes to the end of the item that started at `start`, and past the place of its error. */
  #skipFaulty(start: number): void {
    const failed = this.index;
    let depth = 0;
    for (this.index = start; !this.atEnd; ) {
      const { text } = this;
      if (this.index > start && unitBoundary.test(text)) return;
      if (/^(begin|case[xz]?|function|task|generate)$/.test(text)) depth++;
      else if (boundary.test(text) && --depth < 0 && this.index > start) return;
      this.index++;
      if (depth <= 0 && this.index >= failed && (text === ';' || boundary.test(text)) && this.text !== 'else') return;
    }
  }
}
