/** Lets the runners of the differential tests run the jobs of the conformance kit. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { RtlNetlist, uint } from '../../index.js';
import type { ConformanceJob, ConformanceRunner } from '../../verify/testing.js';
import { jobOf, type Runner } from './differential/jobs.js';
import type { HdlOptions } from './differential/runners.js';

/** `translate` turns the job's text into what the tool reads. */
export function kitRunner(
  tool: (options: HdlOptions) => Runner,
  standard?: string,
  translate = async ({ text }: ConformanceJob, _folder: string): Promise<string> => text,
): ConformanceRunner {
  return async (given) => {
    const netlist = new RtlNetlist(given.top);
    for (const { name, direction, width } of given.ports) netlist[direction](name, uint(width));
    const job = jobOf({ name: given.name, netlist, vectors: given.steps.map((set) => ({ set })) }, 0);
    const folder = mkdtempSync(join(tmpdir(), 'rtlc-kit-'));
    try {
      const text = await translate(given, folder);
      const [trace] = await tool({ standard, source: () => ({ text, top: given.top }) }).run([job], folder);
      return trace.map((sample) => Object.fromEntries(job.outputs.map(({ name }, at) => [name, sample[at]])));
    } finally {
      rmSync(folder, { recursive: true });
    }
  };
}
