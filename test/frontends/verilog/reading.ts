import { DesignError, type Diagnostic, readVerilog } from '../../../index.js';
import { designOf } from '../../../ir/design/design.js';
import { expectAgreement, randomVectors } from '../../support/differential.js';
import { expectSameAsOriginals } from '../support.js';

export function readChecked(source, options = {}) {
  const top = readVerilog(source, options);
  for (const module of designOf(top).modules) module.validate();
  return top;
}

export function warningsOf(source, options = {}): Diagnostic[] {
  const warnings = [];
  readChecked(source, { ...options, onDiagnostic: (warning) => warnings.push(warning) });
  return warnings;
}

export function errorsOf(source, options = {}): readonly Diagnostic[] {
  try {
    readVerilog(source, options);
  } catch (error) {
    if (error instanceof DesignError) return error.diagnostics;
    throw error;
  }
  throw new Error('the source was read without an error');
}

/** Such as `syntax 3:7 expected a name`. */
export const brief = ({ code, spans, message }: Diagnostic): string =>
  `${code} ${spans[0]?.line}:${spans[0]?.column} ${message}`;

/**
 * Each source must behave in Icarus as its netlist does, and the netlist as its optimised form, its Verilog and its VHDL do.
 * `TOP` in a source stands for the name of its top module, and starts the names of its other modules.
 */
export async function expectLikeSources(sources: Record<string, string>, count = 60): Promise<void> {
  const cases = Object.entries(sources).map(([name, text], index) => {
    const top = `top${index}`;
    const source = text.replaceAll('TOP', top);
    const netlist = readChecked(source, { top });
    return { name, source, top, netlist, vectors: randomVectors(netlist, count, index + 1), warmUp: 2 };
  });
  await expectSameAsOriginals(cases);
  await expectAgreement(cases);
}
