/**
 * The conformance kit. It tests a back end by running its output for a set of designs and comparing with the
 * interpreter.
 */

import { type Backend, defineBackend, type Files } from '../../backends/backend.js';
import { backendNamed, emit } from '../../backends/emit.js';
import { type Feature, featuresUsed } from '../../backends/features.js';
import type { Options } from '../../backends/options.js';
import { matchesDigits } from '../../ir/core/bits.js';
import type { Direction } from '../../ir/core/declaration.js';
import { RtlNetlist } from '../../ir/netlist.js';
import { failAt } from '../../ir/support/diagnostics.js';
import { suggest } from '../../ir/support/suggest.js';
import type { KitDesign, PortValues } from './design.js';
import { logicDesigns } from './logic.js';
import { stateDesigns } from './state.js';
import { structureDesigns } from './structure.js';
import { type Vector, vectorsOf } from './vectors.js';

/** One design as a back end printed it, with the inputs to run it on. */
export interface ConformanceJob {
  /** The name of the design in the kit. */
  readonly name: string;
  /** The name of its top module. */
  readonly top: string;
  /** The output of the back end. Before it comes the back end's output for the definition of each black box. */
  readonly text: string;
  /** The same by file name. */
  readonly files: Files;
  /** The ports of the top, in order. */
  readonly ports: readonly { readonly name: string; readonly direction: Direction; readonly width: number }[];
  /** Each holds every input and `inout`, with `z` where an `inout` is released. A clock never changes along with data. */
  readonly steps: readonly PortValues[];
}

/** Applies each step, lets the design settle, and gives the digits of every output and `inout` after it. */
export type ConformanceRunner = (job: ConformanceJob) => readonly PortValues[] | Promise<readonly PortValues[]>;

/** The options of `emit`, and a choice of designs. Without `optimize`, each design is tried both ways. */
export interface ConformanceOptions extends Options {
  /** The names of the designs to run. By default, all. */
  readonly only?: readonly string[];
}

/** A back end conforms when `failures` is empty. */
export interface ConformanceReport {
  readonly passed: readonly string[];
  /** The designs that need features which the back end lists as `unsupported`. */
  readonly skipped: readonly { readonly design: string; readonly needs: readonly Feature[] }[];
  /** For each design that failed, its first wrong step or the error that stopped it. */
  readonly failures: readonly { readonly design: string; readonly message: string }[];
}

export const kitDesigns: readonly KitDesign[] = [...logicDesigns, ...stateDesigns, ...structureDesigns];

function agrees(expected: string, actual: unknown): boolean {
  return typeof actual === 'string' && matchesDigits(expected, actual);
}

function firstFault(vectors: readonly Vector[], samples: readonly PortValues[]): string | undefined {
  if (!Array.isArray(samples)) return 'the runner must return a list with the outputs after each step';
  for (const [step, { inputs, expected }] of vectors.slice(0, samples.length).entries()) {
    for (const [port, digits] of Object.entries(expected)) {
      const actual = samples[step]?.[port];
      if (agrees(digits, actual)) continue;
      const got = typeof actual === 'string' ? actual : actual === undefined ? 'nothing' : `a ${typeof actual}`;
      const given = Object.entries(inputs).map(([name, value]) => `${name}=${value}`);
      return `step ${step}, port \`${port}\`: expected ${digits}, got ${got} (inputs: ${given.join(' ')})`;
    }
  }
  if (samples.length === vectors.length) return undefined;
  return `the runner gave ${samples.length} samples for ${vectors.length} steps`;
}

async function outcomeOf(
  design: KitDesign,
  backend: Backend,
  run: ConformanceRunner,
  options: Options,
): Promise<{ readonly needs?: readonly Feature[]; readonly fault?: string }> {
  const netlist = new RtlNetlist(`kit_${design.name}`);
  const definitions = design.build(netlist) ?? [];
  const vectors = vectorsOf(design, netlist, definitions);
  // What a design needs is known only after the passes, which may flatten it or remove a part.
  const needs = new Set<Feature>();
  const skipping: Backend = {
    ...backend,
    unsupported: [],
    emit(passed, context) {
      for (const feature of featuresUsed(context, backend.unsupported).keys()) needs.add(feature);
      return needs.size > 0 ? '' : backend.emit(passed, context);
    },
  };
  // The optimiser rewrites some operators into others, so each design is also tried without it.
  const levels = options.optimize === undefined ? [true, false] : [options.optimize];
  let tried: string | undefined;
  for (const optimize of levels) {
    let fault: string | undefined;
    try {
      const outputs = [...definitions, netlist].map((each) => emit(each, skipping, { ...options, optimize }));
      if (needs.size > 0) return { needs: [...needs] };
      const text = outputs.map((output) => output.text).join('\n');
      if (text === tried) continue;
      tried = text;
      const samples = await run({
        name: design.name,
        top: netlist.name,
        text,
        files: Object.fromEntries(outputs.flatMap(({ files }) => Object.entries(files))),
        ports: netlist.ports.map(({ name, direction = 'input', width }) => ({ name, direction, width })),
        steps: vectors.map(({ inputs }) => inputs),
      });
      fault = firstFault(vectors, samples);
    } catch (error) {
      fault = error instanceof Error ? error.message : String(error);
    }
    if (fault !== undefined) return { fault: `${design.name}${optimize ? '' : ' (not optimised)'}: ${fault}` };
  }
  return {};
}

/**
 * Prints designs that cover every construct of the IR with a back end, has `run` run each text, and compares every bit
 * that the IR defines. `backend` is a back end, or the name of a built-in one.
 */
export async function checkConformance(
  backend: string | Backend,
  run: ConformanceRunner,
  options: ConformanceOptions = {},
): Promise<ConformanceReport> {
  const chosen = typeof backend === 'string' ? backendNamed(backend) : defineBackend(backend);
  if (typeof run !== 'function') failAt([], 'usage', '`checkConformance` needs a function that runs the emitted text');
  const names = kitDesigns.map(({ name }) => name);
  const { only = names, ...emitOptions } = options;
  for (const name of only)
    if (!names.includes(name)) failAt([], 'usage', `the kit has no design \`${name}\``, suggest(name, names));
  const passed: string[] = [];
  const skipped: ConformanceReport['skipped'][number][] = [];
  const failures: ConformanceReport['failures'][number][] = [];
  for (const each of kitDesigns.filter(({ name }) => only.includes(name))) {
    const { needs, fault } = await outcomeOf(each, chosen, run, emitOptions);
    const design = each.name;
    if (needs) skipped.push({ design, needs });
    else if (fault === undefined) passed.push(design);
    else failures.push({ design, message: fault });
  }
  return { passed, skipped, failures };
}
