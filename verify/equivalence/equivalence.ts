/** The entry to equivalence checking. It first looks for a difference by random simulation, and then tries a proof. */

import { checkOptions } from '../../ir/builder/declare.js';
import { RtlNetlist } from '../../ir/netlist.js';
import { DesignError, failAt, spanAt } from '../../ir/support/diagnostics.js';
import { suggest } from '../../ir/support/suggest.js';
import { Proof } from './prove.js';
import { OutOfTime, Solver } from './solver.js';
import { Undecided } from './system.js';
import { type Difference, differenceOn, randomTrace } from './traces.js';

export interface EquivalenceOptions {
  /** In seconds; 60 by default. */
  readonly timeLimit?: number;
  /** A native Yosys to run in place of the bundled one. */
  readonly yosys?: string;
}

export type Equivalence =
  | { readonly verdict: 'proved' | 'not decided'; readonly message: string }
  /** `counterexample` is a CSV of inputs, and of the first design's outputs, that `rtlc sim` replays. */
  | { readonly verdict: 'differ'; readonly message: string; readonly counterexample: string };

const searchRuns = 8;
const rowsPerRun = 64;
/** The share of the time limit after which no further random run starts. */
const searchShare = 0.05;

function checkPorts(first: RtlNetlist, second: RtlNetlist): void {
  for (const [one, other] of [
    [first, second],
    [second, first],
  ]) {
    for (const port of one.ports.filter(({ width }) => width > 0)) {
      const counterpart = other.findSignal(port.name);
      if (counterpart?.direction === port.direction && counterpart?.width === port.width) continue;
      const message = `the ${other === first ? 'first' : 'second'} design has no ${port.direction} ${port} of ${port.width} bits, so the two cannot be compared`;
      failAt(
        spanAt(port.location),
        'ports',
        message,
        counterpart?.direction
          ? undefined
          : suggest(
              port.name,
              other.ports.map(({ name }) => name),
            ),
      );
    }
  }
}

/** A design that oscillates has no outputs to compare. */
function unlessOscillating(find: () => Difference | undefined): Difference | undefined {
  try {
    return find();
  } catch (error) {
    if (error instanceof DesignError && error.diagnostics[0].code === 'comb-loop') return undefined;
    throw error;
  }
}

/**
 * Whether, from power-up and for all inputs, the second design gives every output bit that the first defines. An `x` in
 * the first allows any value. It searches with the simulator first, and then proves with Yosys.
 */
export async function checkEquivalence(
  first: RtlNetlist,
  second: RtlNetlist,
  options: EquivalenceOptions = {},
): Promise<Equivalence> {
  checkOptions(options, ['timeLimit', 'yosys']);
  const { timeLimit = 60, yosys } = options;
  if (!(first instanceof RtlNetlist && second instanceof RtlNetlist))
    failAt([], 'usage', '`checkEquivalence` needs two netlists');
  if (!(timeLimit > 0)) failAt([], 'usage', `a time limit is a number of seconds above 0, not \`${timeLimit}\``);
  checkPorts(first, second);
  const designs = [first, second];
  const start = performance.now();
  let searched = 0;
  for (
    let seed = 0;
    seed < searchRuns && (seed === 0 || performance.now() < start + timeLimit * 1000 * searchShare);
    seed++
  ) {
    const difference = unlessOscillating(() => differenceOn(designs, randomTrace(designs, rowsPerRun, seed), false));
    if (difference) return { verdict: 'differ', ...difference };
    searched += rowsPerRun;
  }
  const solver = new Solver(start + timeLimit * 1000, yosys);
  let proof: Proof | undefined;
  try {
    proof = new Proof(first, second, solver);
    const trace = await proof.run();
    if (!trace) return { verdict: 'proved', message: 'the designs agree for all inputs, from power-up on' };
    const difference = unlessOscillating(() => differenceOn(designs, trace, true));
    if (difference) return { verdict: 'differ', ...difference };
    throw new Undecided(
      'the solver found a trace that the simulator does not bear out, as where a black box decides or a design is slow to settle',
    );
  } catch (error) {
    if (!(error instanceof Undecided)) throw error;
    const cause = error instanceof OutOfTime ? `the time limit of ${timeLimit} s ran out` : error.message;
    const exhausted = proof?.depth ? `, and none is possible in the first ${proof.depth} ${proof.stepName}` : '';
    return {
      verdict: 'not decided',
      message: `${cause}; no difference showed in ${searched} random steps${exhausted}`,
    };
  } finally {
    await solver.close();
  }
}
