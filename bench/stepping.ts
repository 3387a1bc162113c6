/** Times a test bench that sets inputs, ticks and reads an output in every cycle, in rtlc and in Icarus. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Simulator } from 'rtlc';
import chain, { chainSource, chainStimulus, chainWorkload } from './chain.js';
import { alternate, figure, median, printTable } from './measure.js';
import { checkAgreement, icarus, type Outcome } from './peers.js';
import { resetCycles } from './workloads.js';

const few = 10_000;
const many = 2_000_000;

/** Does what `chainStimulus` does. */
function stepped(cycles: number): Outcome {
  const sim = new Simulator(chain());
  sim.set({ en: 1, rst: 1 });
  sim.tick(resetCycles);
  sim.set('rst', 0);
  const start = performance.now();
  for (let cycle = 0; cycle < cycles; cycle++) {
    sim.set('op', cycle % 4);
    sim.set('d', sim.get('q'));
    sim.tick();
  }
  return { seconds: (performance.now() - start) / 1000, state: sim.bits('q') };
}

export function benchStepping(folder: string, rounds: number): void {
  writeFileSync(join(folder, 'source.v'), chainSource(100));
  const peer = icarus({
    workload: chainWorkload,
    netlist: chain(),
    folder,
    files: ['source.v'],
    everyCycle: chainStimulus,
  });
  const [ours, theirs] = alternate(rounds, [() => stepped(many), () => peer.run(few)]);
  checkAgreement('chain 100: the test bench and Icarus', stepped(few).state, theirs[0].state);
  const rates = [many / median(ours.map(({ seconds }) => seconds)), few / median(theirs.map(({ seconds }) => seconds))];
  const title = 'Cycles per second of chain 100 with `set`, `get` and `tick` in each. Both ended in the same state.';
  printTable(title, ['wasm', 'Icarus', 'Ratio'], [[...rates, rates[0] / rates[1]].map(figure)]);
}
