/**
 * Says what happens to each built-in cell type of Yosys: it has a rule, it is dropped, or it is refused. Flip-flops and
 * latches are in `storage.ts`, and memories in `memory-cells.ts`.
 */
import { spanAt } from '../../ir/support/diagnostics.js';
import type { Warn } from '../options.js';
import { arithmeticRules } from './arithmetic.js';
import type { Cell } from './cell.js';
import { gateRules } from './gates.js';
import { logicRules } from './logic.js';
import type { Rule } from './wiring.js';

export const rules: ReadonlyMap<string, Rule> = new Map(
  Object.entries({ ...logicRules, ...arithmeticRules, ...gateRules }),
);

/** Notes on scopes and timing, which do not affect behaviour. */
const ignored = new Set(['$scopeinfo', '$specify2', '$specify3', '$specrule']);

/** Cells without outputs that serve only simulation or proof. */
const dropped: ReadonlyMap<string, string> = new Map([
  ['$assert', 'an assertion'],
  ['$assume', 'an assumption'],
  ['$check', 'an assertion'],
  ['$cover', 'a cover statement'],
  ['$live', 'a liveness property'],
  ['$fair', 'a fairness property'],
  ['$print', 'a print statement'],
]);

/** For cells that rtlc has no hardware for, the Yosys command that removes them. */
const remedies: readonly (readonly [RegExp, string])[] = [
  [/^\$fsm$/, 'fsm_map'],
  [/^\$equiv$/, 'equiv_remove -gold'],
  [/_tag$/, 'dft_tag'],
  [/^\$future_ff$/, 'future'],
  [/^\$(any|all)(const|seq)$|^\$initstate$/, 'chformal -remove; delete t:$any* t:$all* t:$initstate'],
  [/^\$(ff|_FF_|anyinit)$/, 'delete t:$ff t:$_FF_ t:$anyinit'],
];

/** Drops a cell that the hardware does not need, and refuses any other. */
export function dropOrRefuse(cell: Cell, warn: Warn): void {
  if (ignored.has(cell.type)) return;
  const what = dropped.get(cell.type);
  if (what) {
    warn(spanAt(cell.location), 'dropped-logic', `${what} is left out of the design`);
    return;
  }
  const remedy = remedies.find(([pattern]) => pattern.test(cell.type))?.[1] ?? 'techmap';
  cell.unsupported(`rtlc has no hardware for ${cell}`, `run \`${remedy}\` in Yosys before \`write_json\``);
}
