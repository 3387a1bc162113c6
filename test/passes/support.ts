import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { DesignError, optimize } from '../../index.js';
import { copyDesign } from '../../ir/design/copy.js';
import { designOf } from '../../ir/design/design.js';
import { printNetlist } from '../../ir/design/print.js';
import { Reporter } from '../../ir/lints/reporter.js';
import { runPasses } from '../../passes/pipeline.js';
import { jobOf } from '../support/differential/jobs.js';
import { randomVectors, simulated } from '../support/differential.js';

export const allowAll = { capLints: 'allow' };

/** The printed netlist without its heading and ports, which no pass changes, as a snapshot likes it. */
export function text(netlist) {
  const lines = printNetlist(netlist).trimEnd().split('\n').slice(1);
  const inner = lines.filter((line) => !/^ {2}(input|output|inout) /.test(line));
  return `\n${inner.map((line) => line.slice(2)).join('\n')}\n`;
}

export function wholeText(top) {
  return designOf(top).modules.map(printNetlist).join('');
}

/** A function that demands of a netlist exactly the outputs that `original` gives on the interpreter. */
export async function behaviourOf(original, count = 60) {
  const job = jobOf({ name: original.name, netlist: original, vectors: randomVectors(original, count, 1) }, 0);
  const traceOf = (netlist) => simulated('', () => netlist).run([job], '');
  const wanted = await traceOf(original);
  return async (netlist, label) => expect(await traceOf(netlist), label).toEqual(wanted);
}

/** Runs passes one by one. Each must leave a valid design that behaves as before, and have no more to do. */
export async function after(original, ...passes) {
  const expectSame = await behaviourOf(original);
  let netlist = original;
  for (const pass of passes) {
    const results = [];
    const twice = {
      ...pass,
      run: (module, context) => results.push([pass.run(module, context), pass.run(module, context)]),
    };
    const before = wholeText(netlist);
    netlist = optimize(netlist, { ...allowAll, passes: [twice] });
    for (const module of designOf(netlist).modules) module.validate();
    await expectSame(netlist, pass.name);
    expect(
      results.filter(([, again]) => again),
      `${pass.name} a second time`,
    ).toEqual([]);
    if (wholeText(netlist) !== before)
      expect(
        results.some(([changed]) => changed),
        `${pass.name} says so`,
      ).toBe(true);
  }
  return netlist;
}

/** All diagnostics of the pipeline, whether or not it throws. Designs made to try a pass leave much unused on purpose. */
export function diagnosticsOf(netlist, options = {}) {
  const reporter = new Reporter({ ...options, lints: { unused: 'allow', ...options.lints } });
  try {
    runPasses(copyDesign(netlist), options, reporter);
  } catch (error) {
    if (!(error instanceof DesignError)) throw error;
    expect(error.diagnostics).toEqual(reporter.diagnostics);
  }
  return reporter.diagnostics;
}

export function messagesOf(netlist, options) {
  return diagnosticsOf(netlist, options).map(({ level, code, message }) => `${level}[${code}]: ${message}`);
}

/** Each span's label with the line of source that it points at. */
export function citedLines({ spans }) {
  return spans.map(({ file, line, label }) => `${label}: ${readFileSync(file, 'utf8').split('\n')[line - 1].trim()}`);
}
