/** Compares what rtlc makes of random text with what a judge makes of the same text, wherever the judge gives 0 or 1. */
import { readVerilog } from '../../../frontends/verilog/read.js';
import { emit, optimize, type RtlNetlist } from '../../../index.js';
import { interpret } from '../../support/interpreter.js';
import { judged, judges, type Trace } from './judges.js';
import { openingCycles, type Sample, sampleOf } from './modules.js';

export interface Verdict {
  readonly sample: Sample;
  /** The bits of the judge's trace, and how many of them are 0 or 1. */
  readonly bits: number;
  readonly known: number;
  /** Whether the Verilog that rtlc emits ran too. */
  emitted: boolean;
  fault?: { readonly stage: string; readonly message: string };
}

export type Reader = (sample: Sample) => RtlNetlist;

export const read: Reader = ({ file, text, top }) => readVerilog({ [file]: text }, { top });

/** Random code has unused signals, constant conditions and the like. */
export const quiet = { lints: { warnings: 'allow' } } as const;

function traceOf({ inputs, outputs, cycles }: Sample, netlist: RtlNetlist): Trace {
  const simulator = interpret(netlist);
  const signed = new Set(netlist.ports.filter(({ type }) => type.signed).map(({ name }) => name));
  simulator.set('clk', 0);
  const trace = cycles.map((values, cycle) => {
    const entries = inputs.map(({ name, width }, at) => [
      name,
      signed.has(name) ? BigInt.asIntN(width, values[at]) : values[at],
    ]);
    simulator.set(Object.fromEntries(entries));
    const digits = outputs.map(({ name }) => simulator.bits(name)).join('');
    if (cycle > 0) for (const level of [1, 0]) simulator.set('clk', level);
    return digits;
  });
  return trace.slice(openingCycles);
}

function demand({ inputs, outputs, cycles }: Sample, wanted: Trace, got: Trace): void {
  for (const [row, digits] of wanted.entries()) {
    if (digits === got[row]) continue;
    if (digits.length !== got[row].length) throw new Error('the outputs have other widths');
    let end = 0;
    for (const { name, width } of outputs) {
      end += width;
      const [theirs, ours] = [digits, got[row]].map((all) => all.slice(end - width, end));
      if ([...theirs].every((digit, at) => digit === ours[at] || !'01'.includes(digit))) continue;
      const cycle = row + openingCycles;
      const given = inputs.map((port, at) => `${port.name} = 'h${cycles[cycle][at].toString(16)}`).join(', ');
      throw new Error(`in cycle ${cycle}, \`${name}\` is ${ours} and not ${theirs}, with ${given}`);
    }
  }
}

function attempt(verdict: Verdict, stage: string, step: () => void): void {
  try {
    if (!verdict.fault) step();
  } catch (error) {
    verdict.fault = { stage, message: error instanceof Error ? error.message : String(error) };
  }
}

function ran(result: Trace | Error): Trace {
  if (result instanceof Error) throw result;
  return result;
}

/** Judges samples of one dialect. For one seed in seven, the emitted Verilog runs in Icarus too. */
export async function verdictsOn(samples: readonly Sample[], reader: Reader = read): Promise<Verdict[]> {
  if (samples.length === 0) return [];
  const judge = judges[samples[0].dialect];
  const results = await judged(judge, samples);
  const outputs: { verdict: Verdict; wanted: Trace; output: Sample }[] = [];
  const verdicts = samples.map((sample, at) => {
    const result = results[at];
    const digits = result instanceof Error ? '' : result.join('');
    const verdict: Verdict = {
      sample,
      bits: digits.length,
      known: digits.replace(/[^01]/g, '').length,
      emitted: false,
    };
    let netlist: RtlNetlist;
    attempt(verdict, `running ${judge.name}`, () => ran(result));
    attempt(verdict, 'reading', () => {
      netlist = reader(sample);
    });
    attempt(verdict, 'the design as read', () => demand(sample, ran(result), traceOf(sample, netlist)));
    attempt(verdict, 'the optimised design', () =>
      demand(sample, ran(result), traceOf(sample, optimize(netlist, quiet))),
    );
    if (sample.seed % 7 !== 0) return verdict;
    attempt(verdict, 'emitting', () => {
      outputs.push({ verdict, wanted: ran(result), output: { ...sample, text: emit(netlist, 'verilog', quiet).text } });
    });
    return verdict;
  });
  const traces = await judged(
    judges.verilog,
    outputs.map(({ output }) => output),
  );
  for (const [at, { verdict, wanted }] of outputs.entries()) {
    verdict.emitted = true;
    attempt(verdict, 'the emitted Verilog', () => demand(verdict.sample, wanted, ran(traces[at])));
  }
  return verdicts;
}

/** Omits parts of a failing sample for as long as it fails at the same stage, and there is time. */
export async function shrunk(failure: Verdict, seconds: number, reader: Reader = read): Promise<Verdict> {
  const deadline = Date.now() + seconds * 1000;
  const { seed, dialect } = failure.sample;
  const omitted = new Set<number>();
  const needed = new Set<number>();
  const failsAlike = ({ fault }: Verdict): boolean => fault?.stage === failure.fault?.stage;
  // All run in one bench, so each needs names of its own.
  const tryWithout = (choices: readonly (readonly number[])[]): Promise<Verdict[]> => {
    const samples = choices.map((parts, at) => {
      const sample = sampleOf(seed, new Set([...omitted, ...parts]));
      const top = `try${at}_${sample.top}`;
      return { ...sample, top, text: sample.text.replaceAll(sample.top, top) };
    });
    return verdictsOn(samples, reader);
  };
  let smallest = failure;
  while (Date.now() < deadline) {
    const open = smallest.sample.parts.filter((part) => !needed.has(part));
    if (open.length === 0) break;
    if (dialect !== 'full') {
      const [verdict] = await tryWithout([[open[0]]]);
      (failsAlike(verdict) ? omitted : needed).add(open[0]);
      if (failsAlike(verdict)) smallest = verdict;
      continue;
    }
    const tried = open.slice(0, 40);
    const alone = await tryWithout(tried.map((part) => [part]));
    const spare = tried.filter((_, at) => failsAlike(alone[at]));
    for (const part of tried) if (!spare.includes(part)) needed.add(part);
    const together = await tryWithout(spare.map((_, at) => spare.slice(0, at + 1)));
    const last = together.findLastIndex(failsAlike);
    for (const part of spare.slice(0, last + 1)) omitted.add(part);
    smallest = together[last] ?? smallest;
  }
  return smallest;
}
