/** Damages Verilog text at random, and checks that the reader gives a design or a `DesignError` with a place. */
import { readVerilog } from '../../../frontends/verilog/read.js';
import { DesignError, emit, type RtlNetlist } from '../../../index.js';
import { Choices } from './choices.js';
import { quiet } from './compare.js';

const scraps = [
  ...'()[]{};:,.#@=?\'"`$\\\n\0é',
  ...`begin end module endmodule function endfunction task generate case endcase default if else for while forever repeat
    always initial assign wire reg logic input output inout signed parameter localparam genvar real string void typedef
    struct enum packed automatic posedge negedge return break disable inside tri0 wand interface import :: ++ <= +: ** .*
    '{ {<< (* *) /* // 0 -1 1.5 1e400 'x 'z 4'bz1x0 0'd0 99999999'h1 2147483648 [99999999:0] [-1:0] [] [$] "text" {0{1'b0}}
    \`define \`ifdef \`endif \`include \`undefined $bits $clog2 $signed $size $error $readmemh`.split(/\s+/),
];

/** A replacement of the same kind often gets past the parser, to the later stages. */
function kindOf(token: string): string {
  if (/^[\d']/.test(token)) return 'number';
  if (/^(\w|\w+\d)$/.test(token)) return 'name';
  return /^[-+*/%&|^<>=!~]+$/.test(token) ? 'operator' : token.replace(/\w+/, 'word');
}

export function damaged(text: string, seed: number): string {
  const random = new Choices(seed);
  const tokens: string[] = text.match(/\s*(?:[\w$`']+|[-+*/%&|^<>=!~]+|\S)/g) ?? [];
  for (let count = random.pick([1, 1, 1, 2, 3]); count > 0 && tokens.length > 0; count--) {
    const at = random.below(tokens.length);
    const other = random.below(tokens.length);
    const kind = kindOf(tokens[at].trim());
    const alike = (among: readonly string[]): string[] => among.filter((token) => kindOf(token.trim()) === kind);
    const end = tokens.findIndex((token, index) => index > at && token.endsWith(';'));
    const start = tokens.findLastIndex((token, index) => index <= at && token.endsWith(';'));
    random.weighted<unknown>(
      [3, () => tokens.splice(at, random.pick([1, 1, 2, 8]))],
      [2, () => tokens.splice(at, 1, ...tokens.splice(other, 1, tokens[at]))],
      [1, () => tokens.splice(at, tokens.length, tokens[at].slice(0, random.below(tokens[at].length + 1)))],
      [4, () => tokens.splice(at, random.below(2), ` ${random.pick(scraps)} `)],
      [8, () => tokens.splice(at, 1, ` ${random.pick(alike(tokens))} `)],
      [3, () => tokens.splice(at, 1, ` ${random.pick([tokens[at], ...alike(scraps)])} `)],
      [2, () => tokens.splice(start + 1, Math.max(0, end - start))],
      [2, () => tokens.splice(random.oneIn(2) ? start + 1 : other, 0, ...tokens.slice(start + 1, end + 1))],
    );
  }
  return tokens.join('');
}

function refusal(error: unknown): DesignError {
  if (!(error instanceof DesignError) || error.diagnostics.some(({ code }) => code === 'internal')) throw error;
  return error;
}

/** Throws if the text gives neither a design that is valid and can be emitted, nor errors that each name a place in it. */
export function outcomeOf(file: string, text: string): 'accepted' | 'refused' {
  let netlist: RtlNetlist;
  try {
    netlist = readVerilog({ [file]: text });
  } catch (error) {
    const { diagnostics, message } = refusal(error);
    if (!diagnostics.every(({ spans }) => spans.some((span) => span.file === file)))
      throw new Error(`an error has no place: ${message}`);
    return 'refused';
  }
  netlist.validate();
  try {
    emit(netlist, 'verilog', quiet);
    return 'accepted';
  } catch (error) {
    // The text may describe a fault, such as a loop or two drivers, that the lints find.
    refusal(error);
    return 'refused';
  }
}
