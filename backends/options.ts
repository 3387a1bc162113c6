/** The options of a whole run: those of the passes, and those that only back ends read. */
import { checkOptions } from '../ir/builder/declare.js';
import type { RtlNetlist } from '../ir/netlist.js';
import { type Pass as BuiltinPass, type PassContext, type PassOptions, passOptionNames } from '../passes/pass.js';

/** The options that the back ends read. */
export interface OutputOptions {
  /** Note in comments where each part of the HDL came from. */
  readonly sourceLines?: boolean;
  /** `false` leaves the power-up values of registers out of the HDL, for ASIC flows. */
  readonly powerUpValues?: boolean;
  /** Write VHDL-93, not VHDL-2008. */
  readonly vhdl93?: boolean;
  /** Write one HDL file for each module, and `TOP.f`, which lists them children first. */
  readonly split?: boolean;
  /** Have `dot` draw the tree of modules, not the top module's logic. */
  readonly hierarchy?: boolean;
}

const outputOptionNames: readonly (keyof OutputOptions)[] = [
  'sourceLines',
  'powerUpValues',
  'vhdl93',
  'split',
  'hierarchy',
];

/** The options of the passes and the back ends together. */
export interface Options extends PassOptions<Pass>, OutputOptions {}

/** What a back end or a user's pass receives when it runs. */
export interface Context extends PassContext {
  readonly options: Options;
}

/** A pass as users write it. Unlike a built-in one, it sees every option of its run. */
export interface Pass extends BuiltinPass {
  /** Edits one module in place and returns whether anything changed. Children are run before their parents. */
  run(netlist: RtlNetlist, context: Context): boolean;
}

/** Refuses a misspelt option, which would otherwise give other hardware. A user's own pass may read options of any name. */
export function checkOptionNames(options: Options, others: readonly string[] = []): void {
  const ownPass = Array.isArray(options?.passes) && options.passes.some((pass) => typeof pass !== 'string');
  if (!ownPass) checkOptions(options, [...passOptionNames, ...outputOptionNames, ...others]);
}
