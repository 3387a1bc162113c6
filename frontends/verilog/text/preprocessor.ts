/** Carries out the compiler directives, and leaves out what stands between `translate_off` and `translate_on`. */
import { Fault, overLimit, type Report } from './faults.js';
import { type Comment, Lexer, type Token, tokensOf } from './lexer.js';
import { readerLimits } from './limits.js';
import { expand, type Macro, macroFrom, readList, textOf } from './macros.js';
import type { Files, Position, SourceFile } from './sources.js';

/** A file that is being read, or the rest of a macro's expansion. */
type Input = { readonly lexer: Lexer } | { readonly tokens: readonly Token[]; index: number };

interface Conditional {
  readonly at: Position;
  /** Whether the current branch is read. */
  active: boolean;
  /** Whether a branch has been read, or the whole conditional lies in a branch that is not. */
  done: boolean;
}

/** These take the rest of their line, and mean nothing for hardware. */
const ignoredLines = /^`(pragma|line|begin_keywords|default_decay_time|default_trireg_strength|uselib)$/;
const ignoredWords =
  /^`((end)?celldefine|end_keywords|(end)?protect|(no)?accelerate|(no)?suppress_faults|(en|dis)able_portfaults|delay_mode_\w+|(auto|no)?expand_vectornets|(no)?remove_\w+names)$/;
/** These hold for the modules that follow, so the parser gets them, with their arguments. */
const settings = /^`(timescale|default_nettype|(no)?unconnected_drive|resetall)$/;
const translation = /^\s*(?:synthesis|synopsys|pragma|cadence)\s+(?:translate|synthesis)[_ ](off|on)\b/i;

export class Preprocessor {
  readonly #macros = new Map<string, Macro>();
  readonly #inputs: Input[] = [];
  readonly #conditionals: Conditional[] = [];
  #peeked: Token | undefined;
  /** The comments since the last token that went to the parser. */
  #comments: readonly Comment[] | undefined;
  #translating = true;
  #macroTokens = 0;
  #includedText = 0;

  constructor(
    readonly files: Files,
    readonly report: Report,
  ) {}

  define(name: string, text: string): void {
    const start = this.report.sources.add({ file: `<the macro ${name}>`, text });
    this.#macros.set(name, { formals: undefined, body: tokensOf(text, start) });
  }

  /** The tokens of a file, up to one of kind `end`. Macros stay defined for the files that follow. */
  run(source: SourceFile): Token[] {
    this.#inputs.push({ lexer: new Lexer(source.text, this.report.sources.add(source)) });
    this.#translating = true;
    const tokens: Token[] = [];
    for (;;) {
      const token = this.#expanded();
      if (this.#translating || token.kind === 'end') {
        tokens.push(token.comments === this.#comments ? token : { ...token, comments: this.#comments });
      }
      this.#comments = undefined;
      if (token.kind === 'end') break;
    }
    this.#inputs.length = 0;
    for (const { at } of this.#conditionals.splice(0)) {
      this.report.add(new Fault(at, 'syntax', 'this conditional has no `` `endif ``'));
    }
    return tokens;
  }

  get #active(): boolean {
    return this.#conditionals.at(-1)?.active ?? true;
  }

  #peek(): Token {
    this.#peeked ??= this.#read();
    return this.#peeked;
  }

  #next(): Token {
    const token = this.#peek();
    this.#peeked = undefined;
    return token;
  }

  #read(): Token {
    for (;;) {
      const input = this.#inputs[this.#inputs.length - 1];
      const token = 'lexer' in input ? input.lexer.next() : input.tokens[input.index++];
      if (token && (token.kind !== 'end' || this.#inputs.length === 1)) return token;
      this.#inputs.pop();
      // The end of an included file ends a directive, like the end of a line.
      if (token) return { ...token, kind: 'symbol', text: '' };
    }
  }

  #push(input: Input): void {
    if (this.#peeked) this.#inputs.push({ tokens: [this.#peeked], index: 0 });
    this.#peeked = undefined;
    this.#inputs.push(input);
  }

  #restOfLine(): Token[] {
    const tokens: Token[] = [];
    while (this.#peek().gap !== 'line') tokens.push(this.#next());
    return tokens;
  }

  /** The next token that is no directive and stands in no skipped branch. */
  #expanded(): Token {
    for (;;) {
      const token = this.#next();
      if (token.comments && this.#active) this.#noteComments(token.comments);
      if (token.kind === 'end') return token;
      if (token.kind === 'directive') {
        const result = this.report.attempt(token.at, () => this.#directive(token));
        if (result) return result;
      } else if (this.#active && token.text !== '') return token.text === '`"' ? this.#quoted(token) : token;
    }
  }

  #noteComments(comments: readonly Comment[]): void {
    this.#comments = this.#comments ? [...this.#comments, ...comments] : comments;
    for (const { text } of comments) {
      const state = translation.exec(text)?.[1];
      if (state) this.#translating = state.toLowerCase() === 'on';
    }
  }

  /** The string that a macro spells between two `` `" ``. */
  #quoted(opening: Token): Token {
    const tokens: Token[] = [];
    for (let token = this.#peek(); token.text !== '`"' && token.kind !== 'end'; token = this.#peek()) {
      const inner = token.kind === 'directive' ? this.#directive(this.#next()) : this.#next();
      if (inner) tokens.push(inner.text === '`\\`"' ? { ...inner, text: '"' } : inner);
    }
    if (this.#peek().kind === 'end') return { ...opening, kind: 'unknown' };
    this.#next();
    return { ...opening, kind: 'string', text: `"${textOf(tokens).replace(/\\?"/g, '\\"')}"` };
  }

  #name({ text, at }: Token): string {
    const name = this.#peek();
    if (name.kind === 'name' || name.kind === 'escaped') return this.#next().text;
    throw new Fault(at, 'syntax', `\`\` ${text} \`\` needs the name of a macro`);
  }

  /** Carries out a directive. It returns the token that the parser should see in its place, if there is one. */
  #directive(token: Token): Token | undefined {
    const { text, at } = token;
    if (/^`(ifn?def|elsif|else|endif)$/.test(text)) this.#conditional(token);
    else if (text === '`define') {
      const name = this.#active ? this.#name(token) : undefined;
      const rest = this.#restOfLine();
      if (name !== undefined) this.#macros.set(name, macroFrom(rest));
    } else if (!this.#active) return undefined;
    else if (this.#macros.has(text.slice(1))) this.#use(token);
    else if (text === '`undef') this.#macros.delete(this.#name(token));
    else if (text === '`undefineall') this.#macros.clear();
    else if (text === '`include') this.#include(token);
    else if (ignoredLines.test(text)) this.#restOfLine();
    else if (text === '`__LINE__')
      return { ...token, kind: 'decimal', text: String(this.report.sources.locationOf(at).line) };
    else if (text === '`__FILE__')
      return { ...token, kind: 'string', text: JSON.stringify(this.report.sources.fileOf(at).file) };
    else if (settings.test(text)) return token;
    // The parser reports a macro that is not defined, unless it stands in code that is not used.
    else if (!ignoredWords.test(text)) return { ...token, kind: 'unknown' };
    return undefined;
  }

  #conditional(token: Token): void {
    const { text, at } = token;
    if (text === '`ifdef' || text === '`ifndef') {
      const entry = { at, active: false, done: !this.#active };
      this.#conditionals.push(entry);
      entry.active = this.#macros.has(this.#name(token)) === (text === '`ifdef') && !entry.done;
      entry.done ||= entry.active;
      return;
    }
    const current = this.#conditionals.at(-1);
    if (!current) throw new Fault(at, 'syntax', `this \`\` ${text} \`\` has no \`\` \`ifdef \`\` before it`);
    if (text === '`endif') this.#conditionals.pop();
    else {
      current.active = (text === '`else' || this.#macros.has(this.#name(token))) && !current.done;
      current.done ||= current.active;
    }
  }

  #use(use: Token): void {
    const name = use.text.slice(1);
    const macro = this.#macros.get(name);
    if (!macro) return;
    const { sources } = this.report;
    if (sources.depthOf(use.at) >= readerLimits.macroDepth) {
      overLimit(
        use.at,
        `macros use each other more than ${readerLimits.macroDepth} deep`,
        `does \`${name}\` use itself?`,
      );
    }
    if (macro.formals && this.#peek().text !== '(') {
      throw new Fault(use.at, 'syntax', `the macro \`${name}\` needs its arguments, in parentheses`);
    }
    const opening = macro.formals && this.#next();
    const given = opening ? readList(() => (this.#peek().kind === 'end' ? undefined : this.#next()), opening) : [];
    const tokens = expand(macro, given, use, sources);
    this.#macroTokens += tokens.length;
    if (this.#macroTokens > readerLimits.macroTokens)
      overLimit(use.at, `macros give more than ${readerLimits.macroTokens} tokens`);
    this.#push({ tokens, index: 0 });
  }

  #include({ at }: Token): void {
    const first = this.#peek().kind === 'end' ? this.#peek() : this.#expanded();
    const bracketed = first.text === '<' ? /^(.*)>$/.exec(textOf(this.#restOfLine()))?.[1] : undefined;
    const name = first.kind === 'string' ? first.text.slice(1, -1) : bracketed;
    if (name === undefined) throw new Fault(at, 'syntax', '`` `include `` needs the name of a file, in quotes');
    const { sources } = this.report;
    const source = this.files.find(name, sources.fileOf(at).file);
    if (!source && !this.#translating) return;
    if (!source) failToFind(first.at, name);
    if (this.#inputs.filter((input) => 'lexer' in input).length > readerLimits.includeDepth) {
      overLimit(
        at,
        `files include each other more than ${readerLimits.includeDepth} deep`,
        `does \`${name}\` include itself?`,
      );
    }
    this.#includedText += Math.max(source.text.length, 1024);
    if (this.#includedText > readerLimits.includedText)
      overLimit(at, `more than ${readerLimits.includedText} characters are included`);
    this.#push({ lexer: new Lexer(source.text, sources.add(source, at)) });
  }
}

export function failToFind(at: Position, name: string): never {
  const help = 'rtlc looks in the working directory, beside the source, and in each directory given with `-I`';
  throw new Fault(at, 'input', `cannot find \`${name}\``, help);
}
