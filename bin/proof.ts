/** The flags and the comparison that `rtlc equiv` and `rtlc opt --verify` share. */

import { type Command, InvalidArgumentError } from 'commander';
import type { RtlNetlist } from '../ir/netlist.js';
import type { Equivalence } from '../verify/equivalence/equivalence.js';
import type { DesignFlags } from './design-flags.js';
import { exitCodes } from './exit-codes.js';
import type { Run } from './run.js';
import { fileOf } from './standard-output.js';

export interface ProofFlags {
  readonly timeLimit?: number;
  readonly counterexample?: string;
}

type Verdict = Equivalence['verdict'];

const endings: Readonly<Record<Verdict, number>> = {
  proved: exitCodes.success,
  differ: exitCodes.fault,
  'not decided': exitCodes.undecided,
};

function seconds(text: string): number {
  if (Number(text) > 0) return Number(text);
  throw new InvalidArgumentError('Write a number of seconds above 0.');
}

export function addProofFlags(command: Command): Command {
  return command
    .option('--time-limit <seconds>', 'give up a proof after this long (default: 60)', seconds)
    .option('--counterexample <file>', 'write the inputs that show a difference here, for `rtlc sim --stimulus`');
}

/** Compares two designs and sets the exit code. The report holds the counterexample, unless that went to its file. */
export async function compare(
  first: RtlNetlist,
  second: RtlNetlist,
  { timeLimit, counterexample, yosys }: ProofFlags & DesignFlags,
  run: Run,
): Promise<{ readonly verdict: Verdict; readonly report: string }> {
  const [{ checkEquivalence }, { writeOutput }] = await Promise.all([
    import('../verify/equivalence/equivalence.js'),
    import('./output.js'),
  ]);
  run.progress?.show('comparing the designs');
  const result = await checkEquivalence(first, second, { timeLimit, yosys });
  const { verdict, message } = result;
  run.endWith(endings[verdict]);
  const report = `${verdict}: ${message}\n`;
  if (result.verdict !== 'differ') return { verdict, report };
  const file = fileOf(counterexample);
  if (file === undefined) return { verdict, report: report + result.counterexample };
  writeOutput(file, result.counterexample);
  return { verdict, report };
}
