import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, expect } from 'vitest';
import {
  DesignError,
  type Diagnostic,
  type ReadDesignOptions,
  type RtlNetlist,
  readDesign,
  Simulator,
} from '../../index.js';
import { designOf } from '../../ir/design/design.js';
import { jobOf } from '../support/differential/jobs.js';
import { reference } from '../support/differential/runners.js';
import { type Case, icarus } from '../support/differential.js';
import { requireTools } from '../support/tools.js';

const root = mkdtempSync(join(tmpdir(), 'rtlc-test-'));
afterAll(() => rmSync(root, { recursive: true, force: true }));

/** Writes files into a new folder, and returns a function from their names to their paths. */
export function folderWith(files: Record<string, string | Uint8Array> = {}): (name?: string) => string {
  const folder = mkdtempSync(join(root, 'case-'));
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), contents);
  }
  return (name = '') => join(folder, name);
}

/** A test names its reader of Verilog, so that the fallback from one to the other cannot hide a fault. */
export const readers = ['rtlc', 'yosys'] as const;

/** The same, and the system's Yosys in place of the bundled one. */
export const readersAndNative = [...readers, 'native yosys'] as const;

export function readBy(reader: (typeof readersAndNative)[number]): ReadDesignOptions {
  if (reader !== 'native yosys') return { reader };
  requireTools('yosys');
  return { yosys: 'yosys' };
}

/** Reads files and checks that the result is a well-formed netlist. */
export async function readValid(paths: string | string[], options?: ReadDesignOptions): Promise<RtlNetlist> {
  const top = await readDesign(paths, options);
  for (const module of designOf(top).modules) module.validate();
  return top;
}

export function readText(name: string, text: string | Uint8Array, options?: ReadDesignOptions): Promise<RtlNetlist> {
  return readValid(folderWith({ [name]: text })(name), options);
}

export function readModules(modules: object, options?: ReadDesignOptions): Promise<RtlNetlist> {
  return readText('design.json', JSON.stringify({ modules }, null, 1), options);
}

export async function failureOf(reading: Promise<unknown>): Promise<Diagnostic> {
  const error = await reading.then(
    () => new Error('expected a DesignError, but nothing was thrown'),
    (thrown) => thrown,
  );
  if (error instanceof DesignError) return error.diagnostics[0];
  throw error;
}

/** The digits of an output once the inputs are set. */
export function outputOf(netlist: RtlNetlist, name: string, inputs: Record<string, number | string> = {}): string {
  const simulator = new Simulator(netlist, { engine: 'interpreter' });
  simulator.set(inputs);
  return simulator.bits(name);
}

export interface Original extends Case {
  /** Verilog with the ports of the netlist. */
  readonly source: string;
  readonly top?: string;
  /** Vectors at the start that are not compared. */
  readonly warmUp?: number;
}

/** Every bit that the original Verilog defines in Icarus, `z` included, must be the same in the imported netlist. */
export async function expectSameAsOriginals(originals: readonly Original[]): Promise<void> {
  requireTools('iverilog');
  const jobs = originals.map(jobOf);
  const source = (job) => ({ text: job.source, top: job.top });
  const wanted = await icarus({ source, standard: '2012' }).run(jobs, folderWith()());
  const got = await reference.run(jobs, '');
  const faults = jobs.flatMap(({ name, outputs, vectors }, job) =>
    outputs.flatMap((port, at) => {
      const compared = [...vectors.keys()].slice(originals[job].warmUp ?? 0);
      if (compared.every((vector) => /^x+$/.test(wanted[job][vector][at]))) return [`${name}: ${port} is always x`];
      const differs = (vector: number): boolean =>
        [...wanted[job][vector][at]].some((digit, bit) => digit !== 'x' && digit !== got[job][vector][at][bit]);
      const vector = compared.find(differs);
      if (vector === undefined) return [];
      const inputs = Object.entries(vectors[vector].set ?? {}).join(' ');
      return [`${name}: ${port} is ${got[job][vector][at]}, not ${wanted[job][vector][at]}, at ${vector} (${inputs})`];
    }),
  );
  expect(faults).toEqual([]);
}
