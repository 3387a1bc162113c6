/**
 * rtlc's own reader of Verilog and SystemVerilog. Each stage has a folder:
 *
 *     text ─▶ syntax ─▶ elaborate ─▶ model ─▶ lower ─▶ RtlNetlist
 *
 * `execute` runs elaborated code, for constants and for hardware alike.
 */
import type { RtlNetlist } from '../../ir/netlist.js';
import type { Span } from '../../ir/support/diagnostics.js';
import type { ReadDesignOptions } from '../options.js';
import { failNoSuchTop, findTop } from '../top.js';
import { checkMacro, parameterText } from '../verilog-options.js';
import { hasAttribute } from './elaborate/constants.js';
import type { Override } from './elaborate/declarations.js';
import { type Definition, Elaboration } from './elaborate/elaboration.js';
import { bodyFor, isBlackBox } from './elaborate/module-body.js';
import { checkParameterName } from './elaborate/parameters.js';
import { ParsedFiles } from './library.js';
import { lowerDesign } from './lower/design.js';
import { Cursor } from './syntax/cursor.js';
import { parseExpression } from './syntax/expressions.js';
import { verilogKeywords } from './syntax/keywords.js';
import { Report } from './text/faults.js';
import { Preprocessor } from './text/preprocessor.js';
import { type Files, type SourceFile, Sources } from './text/sources.js';

/** `YOSYS` makes designs choose the same code as they do for rtlc's other reader. */
const predefinedMacros = ['SYNTHESIS', 'YOSYS'];

function topOf(library: ParsedFiles, name: string | undefined, spans: readonly Span[]): Definition {
  const { candidates, report } = library;
  const named = name === undefined ? undefined : library.find(name);
  if (named?.unit.kind === 'module') return named;
  try {
    if (name !== undefined) failNoSuchTop(name, candidates.keys(), spans);
    const outlines = [...candidates.values()].map((definition) => {
      const { unit } = definition;
      return {
        definition,
        name: unit.name,
        children: unit.children,
        blackBox: isBlackBox(unit),
        marked: hasAttribute(unit, /^top$/),
      };
    });
    return findTop(outlines, spans).definition;
  } catch (error) {
    // A syntax error can hide an instance or a whole module.
    for (const { unit } of candidates.values())
      for (const fault of unit.faults) if (fault.code === 'syntax') report.add(fault);
    report.stopOnError();
    throw error;
  }
}

function overridesFor(
  { unit }: Definition,
  design: Elaboration,
  preprocessor: Preprocessor,
  options: ReadDesignOptions,
): Map<string, Override> {
  const overrides = Object.entries(options.parameters ?? {}).map(([name, value]) => {
    checkParameterName(unit, name, unit.at);
    const text = parameterText(name, value, options);
    const cursor = new Cursor(
      preprocessor.run({ file: `<the parameter ${name}>`, text }),
      verilogKeywords,
      design.report.sources,
    );
    return [name, { at: unit.at, syntax: parseExpression(cursor), scope: design.root }] as const;
  });
  return new Map(overrides);
}

/** The modules of `libraries` are used only where an instance needs them. */
export function readSources(
  sources: readonly SourceFile[],
  libraries: readonly SourceFile[],
  files: Files,
  options: ReadDesignOptions,
): RtlNetlist {
  const report = new Report(new Sources());
  const preprocessor = new Preprocessor(files, report);
  const defines = { ...Object.fromEntries(predefinedMacros.map((name) => [name, '1'])), ...options.defines };
  for (const [name, text] of Object.entries(defines)) {
    checkMacro(name, text);
    if (!options.undefine?.includes(name)) preprocessor.define(name, text);
  }
  const library = new ParsedFiles(preprocessor, report);
  for (const source of sources) report.attempt(0, () => library.add(source));
  for (const source of libraries) report.attempt(0, () => library.add(source, true));
  report.stopOnError();
  const top = topOf(library, options.top, sources.length === 1 ? [{ file: sources[0].file, line: 0, column: 0 }] : []);
  const { at } = top.unit;
  const design = new Elaboration(library, report);
  report.attempt(at, () => {
    const overrides = overridesFor(top, design, preprocessor, options);
    bodyFor(design, top, { overrides, below: new Map(), interfaces: new Map() }, at, true);
  });
  report.stopOnError();
  const netlist = report.attempt(at, () => lowerDesign(design.modules, files, report)) ?? report.fail();
  for (const warning of report.warnings) options.onDiagnostic?.(warning);
  return netlist;
}

/** The options of `readVerilog`. */
export type ReadVerilogOptions = Pick<
  ReadDesignOptions,
  'top' | 'parameters' | 'defines' | 'undefine' | 'onDiagnostic'
>;

/**
 * Reads Verilog or SystemVerilog from text, and returns the top module. It needs no file system. Give one text, or several by
 * file name. Those that end in `.v` or `.sv` are read in their order, and the others serve `` `include `` and `$readmemh`.
 *
 * @throws A `DesignError` for text that cannot be read.
 */
export function readVerilog(
  source: string | Readonly<Record<string, string>>,
  options: ReadVerilogOptions = {},
): RtlNetlist {
  const texts = Object.entries(typeof source === 'string' ? { 'design.v': source } : source);
  const all = new Map(
    texts.map(([file, text]) => [file, { file, text: text.replace(/^\uFEFF/, '').replace(/\r+\n|\r/g, '\n') }]),
  );
  const files: Files = {
    find: (name, namedIn) => all.get(name) ?? all.get(namedIn.replace(/[^/]*$/, () => name)),
    findModule: () => undefined,
  };
  return readSources(
    [...all.values()].filter(({ file }) => /\.s?v$/i.test(file)),
    [],
    files,
    options,
  );
}
