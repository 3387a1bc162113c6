/**
 * Works around a fault in the way that Yosys infers latches. Yosys removes the latch's own value from the multiplexers
 * before the latch, even if other logic reads them: `if (en) w = d; y = w + 1;` gives `y = d + 1`. It also drops their
 * `z` arms.
 *
 * So a design with latches is elaborated with its multiplexers shielded, which means that Yosys does not change them.
 * This file then removes the latch's own value, in copies of the multiplexers that only the latch reads.
 */
import type { YosysBit, YosysCell, YosysModule } from '../../../ir/formats/yosys-json.js';
import { postOrder } from '../../../ir/support/walk.js';
import type { Definition } from '../parse.js';
import { ownName } from '../run/own-name.js';

/**
 * A `techmap` file that shields multiplexers. Yosys does not change a multiplexer that has two readers, so each gets an
 * extra reader. One with a `z` arm also gets another cell type, so that Yosys does not recognise it.
 */
export const shieldMap = `(* techmap_celltype = "$mux $pmux" *)
module rtlc_shield (A, B, S, Y);
  parameter WIDTH = 1, S_WIDTH = 1, _TECHMAP_CELLTYPE_ = "";
  parameter _TECHMAP_CONSTVAL_A_ = 0, _TECHMAP_CONSTVAL_B_ = 0;
  input [WIDTH-1:0] A;
  input [WIDTH*S_WIDTH-1:0] B;
  input [S_WIDTH-1:0] S;
  output [WIDTH-1:0] Y;
  function floats(input integer arms);
    integer arm;
    begin
      floats = _TECHMAP_CONSTVAL_A_ === {WIDTH{1'bz}};
      for (arm = 0; arm < arms; arm = arm + 1) if (_TECHMAP_CONSTVAL_B_[arm*WIDTH +: WIDTH] === {WIDTH{1'bz}}) floats = 1;
    end
  endfunction
  localparam HIDE = floats(S_WIDTH), PLAIN = _TECHMAP_CELLTYPE_ == "$mux";
  if (HIDE && PLAIN) rtlc_hidden_mux #(.WIDTH(WIDTH)) _TECHMAP_REPLACE_ (.A(A), .B(B), .S(S), .Y(Y));
  else if (HIDE) rtlc_hidden_pmux #(.WIDTH(WIDTH), .S_WIDTH(S_WIDTH)) _TECHMAP_REPLACE_ (.A(A), .B(B), .S(S), .Y(Y));
  else if (PLAIN) \\$mux #(.WIDTH(WIDTH)) _TECHMAP_REPLACE_ (.A(A), .B(B), .S(S), .Y(Y));
  else \\$pmux #(.WIDTH(WIDTH), .S_WIDTH(S_WIDTH)) _TECHMAP_REPLACE_ (.A(A), .B(B), .S(S), .Y(Y));
  rtlc_reader reader (.A({Y, Y}));
endmodule
`;

/** What `proc -noopt -norom` runs, with the shields around the inference of latches. */
export const shieldedProc: readonly string[] = [
  ...['clean', 'rmdead', 'prune', 'init', 'arst', 'mux'].map((pass) => `proc_${pass}`),
  `techmap -max_iter 1 -map ${ownName('shield')} t:$mux t:$pmux`,
  'proc_dlatch',
  'delete t:rtlc_reader',
  'chtype -map rtlc_hidden_mux $mux',
  'chtype -map rtlc_hidden_pmux $pmux',
  ...['dff', 'memwr', 'clean'].map((pass) => `proc_${pass}`),
];

export function hasLatch({ json }: Definition): boolean {
  return Object.values(json.cells ?? {}).some(({ type }) => type === '$dlatch');
}

const bitsOf = (cell: YosysCell, port: string): readonly YosysBit[] => cell.connections?.[port] ?? [];

/** Copies of the muxes through which latches read themselves, with `x` in those places. */
class FeedbackCuts {
  readonly added: YosysCell[] = [];
  readonly #drivers = new Map<YosysBit, { readonly mux: YosysCell; readonly at: number }>();
  #lastBit = 1;

  constructor({ cells = {}, netnames = {} }: YosysModule) {
    for (const mux of Object.values(cells).filter(({ type }) => type === '$mux' || type === '$pmux')) {
      for (const [at, bit] of bitsOf(mux, 'Y').entries()) this.#drivers.set(bit, { mux, at });
    }
    for (const { bits } of Object.values(netnames))
      for (const bit of bits) this.#lastBit = Math.max(this.#lastBit, Number(bit) || 0);
  }

  /** The bit of each arm that a mux can pass on to this bit, `A` first. */
  #armsOf(bit: YosysBit): YosysBit[] {
    const { mux, at = 0 } = this.#drivers.get(bit) ?? {};
    if (!mux) return [];
    const width = bitsOf(mux, 'Y').length;
    return [bitsOf(mux, 'A')[at], ...bitsOf(mux, 'S').map((_, arm) => bitsOf(mux, 'B')[arm * width + at])];
  }

  #copyOf(mux: YosysCell): Record<'A' | 'B' | 'Y', YosysBit[]> {
    const blank = (port: string): YosysBit[] => bitsOf(mux, port).map(() => 'x');
    const ports = { A: blank('A'), B: blank('B'), Y: bitsOf(mux, 'Y').map(() => ++this.#lastBit) };
    // The parser renumbers lists of bits in place, so no two cells may share one.
    this.added.push({ ...mux, hide_name: 1, connections: { ...ports, S: [...bitsOf(mux, 'S')] } });
    return ports;
  }

  dataOf(latch: YosysCell): YosysBit[] {
    const copies = new Map<YosysCell, Record<'A' | 'B' | 'Y', YosysBit[]>>();
    const taken = new Set<YosysBit>();
    return bitsOf(latch, 'D').map((root, index) => {
      const cut = new Map<YosysBit, YosysBit>([[bitsOf(latch, 'Q')[index], 'x']]);
      const visit = (bit: YosysBit): void => {
        const driver = this.#drivers.get(bit);
        const arms = this.#armsOf(bit);
        if (!driver || !arms.some((arm) => cut.has(arm))) return;
        const { mux, at } = driver;
        const known = copies.get(mux);
        const copy = known && !taken.has(known.Y[at]) ? known : this.#copyOf(mux);
        taken.add(copy.Y[at]);
        copies.set(mux, copy);
        const [otherwise, ...cases] = arms.map((arm) => cut.get(arm) ?? arm);
        copy.A[at] = otherwise;
        for (const [arm, value] of cases.entries()) copy.B[arm * copy.Y.length + at] = value;
        cut.set(bit, copy.Y[at]);
      };
      postOrder([root], (bit) => this.#armsOf(bit), visit);
      return cut.get(root) ?? root;
    });
  }
}

/** A latch is closed whenever its data is its own value, so that value can be anything. */
export function withoutLatchFeedback(definition: Definition): Definition {
  if (!hasLatch(definition)) return definition;
  const { json } = definition;
  const cuts = new FeedbackCuts(json);
  const cells = Object.entries(json.cells ?? {}).map(([name, cell]): [string, YosysCell] => [
    name,
    cell.type === '$dlatch' ? { ...cell, connections: { ...cell.connections, D: cuts.dataOf(cell) } } : cell,
  ]);
  const added = cuts.added.map((cell, at) => [`$latch_data$${at}`, cell]);
  return { ...definition, json: { ...json, cells: Object.fromEntries([...cells, ...added]) } };
}
