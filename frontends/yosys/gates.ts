/** Rules for the one-bit gates that Yosys's `techmap` and `abc` make. Yosys's `simcells.v` defines those gates. */
import { binary, not } from '../../ir/logic/expressions.js';
import type { RtlSignal } from '../../ir/signal.js';
import { multiplexer, selectTree } from './logic.js';
import { rule } from './operands.js';
import type { Rule } from './wiring.js';

const and = (a: RtlSignal, b: RtlSignal): RtlSignal => binary('and', a, b);
const or = (a: RtlSignal, b: RtlSignal): RtlSignal => binary('or', a, b);
const xor = (a: RtlSignal, b: RtlSignal): RtlSignal => binary('xor', a, b);

/** `ports` has one letter for each input. */
function gate(ports: string, compute: (inputs: RtlSignal[]) => RtlSignal): Rule {
  const names = [...ports];
  return rule((cell, wiring) => compute(names.map((port) => wiring.read(cell.bits(port, 1)))));
}

const wideMultiplexer = (selects: string, words: string): Rule =>
  gate(selects + words, (inputs) => selectTree(inputs.slice(0, selects.length), inputs.slice(selects.length)));

export const gateRules: Readonly<Record<string, Rule>> = {
  $_BUF_: gate('A', ([a]) => a),
  $_TBUF_: gate('A', ([a]) => a),
  $_NOT_: gate('A', ([a]) => not(a)),
  $_AND_: gate('AB', ([a, b]) => and(a, b)),
  $_NAND_: gate('AB', ([a, b]) => not(and(a, b))),
  $_OR_: gate('AB', ([a, b]) => or(a, b)),
  $_NOR_: gate('AB', ([a, b]) => not(or(a, b))),
  $_XOR_: gate('AB', ([a, b]) => xor(a, b)),
  $_XNOR_: gate('AB', ([a, b]) => not(xor(a, b))),
  $_ANDNOT_: gate('AB', ([a, b]) => and(a, not(b))),
  $_ORNOT_: gate('AB', ([a, b]) => or(a, not(b))),
  $_AOI3_: gate('ABC', ([a, b, c]) => not(or(and(a, b), c))),
  $_OAI3_: gate('ABC', ([a, b, c]) => not(and(or(a, b), c))),
  $_AOI4_: gate('ABCD', ([a, b, c, d]) => not(or(and(a, b), and(c, d)))),
  $_OAI4_: gate('ABCD', ([a, b, c, d]) => not(and(or(a, b), or(c, d)))),
  $_MUX_: multiplexer,
  $_NMUX_: gate('SAB', ([s, a, b]) => not(selectTree([s], [a, b]))),
  $_MUX4_: wideMultiplexer('ST', 'ABCD'),
  $_MUX8_: wideMultiplexer('STU', 'ABCDEFGH'),
  $_MUX16_: wideMultiplexer('STUV', 'ABCDEFGHIJKLMNOP'),
};
