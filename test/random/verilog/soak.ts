/** The part of `npm run soak` that reads random Verilog. */
import { shrunk, type Verdict, verdictsOn } from './compare.js';
import { damaged, outcomeOf } from './damage.js';
import { judges } from './judges.js';
import { dialectOf, type Sample, sampleOf } from './modules.js';

export interface SoakOptions {
  readonly seed: number;
  readonly count: number;
  /** No round starts after this time, as `Date.now` gives it. */
  readonly deadline: number;
  readonly shrink: number;
  readonly keepGoing: boolean | undefined;
}

const round = 2000;
const batch = 50;

function* batchesOf(first: number, count: number): Generator<Sample[]> {
  const seeds = Array.from({ length: count }, (_, at) => first + at);
  for (const dialect of Object.keys(judges)) {
    const own = seeds.filter((seed) => dialectOf(seed) === dialect);
    for (let at = 0; at < own.length; at += batch) yield own.slice(at, at + batch).map((seed) => sampleOf(seed));
  }
}

function withDamage(verdict: Verdict): Verdict {
  const { file, text, seed } = verdict.sample;
  try {
    outcomeOf(file, damaged(text, seed));
    return verdict;
  } catch (error) {
    const sample = { ...verdict.sample, text: damaged(text, seed), parts: [] };
    return { ...verdict, sample, fault: { stage: 'the damaged text', message: String(error) } };
  }
}

async function show(failure: Verdict, seconds: number): Promise<void> {
  console.log(`\nSeed ${failure.sample.seed} fails at ${failure.fault?.stage}: ${failure.fault?.message}`);
  if (seconds === 0) return;
  const { sample, fault } = await shrunk(failure, seconds);
  console.log(`Shrunk: ${fault?.message}\n${sample.text}`);
}

/** Returns the number of failures. */
export async function soakVerilog({ seed, count, deadline, shrink, keepGoing }: SoakOptions): Promise<number> {
  const start = Date.now();
  const judged = new Map<string, number>();
  const totals = { done: 0, emitted: 0, bits: 0, known: 0, failed: 0 };
  const goesOn = (): boolean => totals.failed === 0 || Boolean(keepGoing);
  while (totals.done < count && Date.now() < deadline && goesOn()) {
    for (const samples of batchesOf(seed + totals.done, Math.min(round, count - totals.done))) {
      for (const first of await verdictsOn(samples)) {
        const verdict = first.fault ? first : withDamage(first);
        const { name } = judges[verdict.sample.dialect];
        judged.set(name, (judged.get(name) ?? 0) + 1);
        if (verdict.fault && goesOn()) await show(verdict, shrink);
        totals.done++;
        totals.emitted += Number(verdict.emitted);
        totals.bits += verdict.bits;
        totals.known += verdict.known;
        totals.failed += Number(verdict.fault !== undefined);
      }
      if (!goesOn()) break;
    }
    const { done, emitted, bits, known, failed } = totals;
    const shares = [...judged].map(([name, modules]) => `${modules} in ${name}`).join(', ');
    console.log(
      `${done} Verilog modules, ${shares}, ${emitted} also emitted and run, ${known} of ${bits} bits known: ` +
        `${failed} failures in ${Math.round((Date.now() - start) / 1000)} s`,
    );
  }
  return totals.failed;
}
