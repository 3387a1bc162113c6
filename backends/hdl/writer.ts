/** Collects the lines of an output file. It indents them, wraps long code and keeps users' text inside comments. */

const lineWidth = 100;

/** Words at the start of a comment that some tool takes for a directive. */
const directive =
  /^[\s!/*-]*(verilator|synopsys|synthesis|pragma|cadence|ambit|exemplar|altera|xilinx|lattice|vhdl_comp|rtl_synth|translate_o|psl|sva|vcs|coverage|spyglass|lint|surefire|slang|verible|verilog_|full_case|parallel_case)/i;

/** A user's text as lines that can follow a line-comment mark and stay a comment. */
function commentText(text: string): string[] {
  return text.split(/\r\n|[\n\r\v\f\u0085\u2028\u2029]/).map((line) => {
    const plain = line.replace(/[\p{Cc}\p{Cf}]/gu, ' ').trimEnd();
    // A backslash at the end would continue the comment on the next line, for some preprocessors.
    return directive.test(plain) || plain.endsWith('\\') ? `"${plain}"` : plain;
  });
}

/** The cost of a line break at this space. Lower is better: after a comma, or before an operator of low precedence. */
function breakCost(text: string, space: number): number | undefined {
  if (text[space - 1] === ',') return 0;
  const next = text.slice(space + 1, space + 6);
  if (/^(: |else )/.test(next)) return 0;
  if (/^(\? |when )/.test(next)) return 1;
  if (/^(\|\|? |or )/.test(next)) return 2;
  if (/^(&&? |\^ |and |xor )/.test(next)) return 3;
  return /^([-+*/%<>=!]+|rem) /.test(next) ? 4 : undefined;
}

/** The space at which to end a line that starts at `start` and has `room` columns, or -1. */
function breakPoint(text: string, start: number, room: number): number {
  let best = -1;
  let bestCost = Number.POSITIVE_INFINITY;
  let depth = 0;
  for (let at = start; at < text.length && (at <= start + room || best < 0); at++) {
    const character = text[at];
    if (character === '(' || character === '{' || character === '[') depth++;
    else if (character === ')' || character === '}' || character === ']') depth--;
    else if (character === ' ' && at - start >= room / 3) {
      const cost = breakCost(text, at);
      if (cost !== undefined && depth * 5 + cost <= bestCost) {
        best = at;
        bestCost = depth * 5 + cost;
      }
    }
  }
  return best;
}

/** Gathers indented lines. */
export class Writer {
  readonly #lines: string[] = [];
  #indent = '';
  #gap = false;
  #blockStart = 0;

  /** Writes one line as it is. */
  line(text: string): void {
    if (this.#gap) this.#lines.push('');
    this.#gap = false;
    this.#lines.push(this.#indent + text);
  }

  /** Writes code, and wraps a long line at its operators of lowest precedence. No string in it may contain a space. */
  code(text: string): void {
    let start = 0;
    let hanging = '';
    for (;;) {
      const room = Math.max(40, lineWidth - this.#indent.length - hanging.length);
      const end = text.length - start > room ? breakPoint(text, start, room) : -1;
      this.line(hanging + (end < 0 ? text.slice(start) : text.slice(start, end)));
      if (end < 0) return;
      start = end + 1;
      hanging = '    ';
    }
  }

  /** Whether the text fits on a line here. */
  fits(text: string): boolean {
    return this.#indent.length + text.length <= lineWidth;
  }

  /** Writes a user's text as comment lines behind `mark`. */
  comment(mark: string, texts: readonly string[]): void {
    for (const text of texts) for (const line of commentText(text)) this.line(`${mark} ${line}`.trimEnd());
  }

  /** Indents what `write` writes. A gap at either end of it is dropped. */
  indented(write: () => void): void {
    const outer = this.#indent;
    this.#indent += '  ';
    this.#blockStart = this.#lines.length;
    write();
    this.#indent = outer;
    this.#gap = false;
  }

  /** Asks for one empty line before the next line. */
  gap(): void {
    this.#gap = this.#lines.length > this.#blockStart;
  }

  toString(): string {
    return this.#lines.length > 0 ? `${this.#lines.join('\n')}\n` : '';
  }
}
