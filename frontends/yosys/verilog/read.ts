/**
 * Reads Verilog and SystemVerilog through Yosys. Yosys elaborates the sources and writes JSON, which the importer in
 * the folder above turns into a netlist.
 */

import type { RtlNetlist } from '../../../ir/netlist.js';
import { failAt, type Span } from '../../../ir/support/diagnostics.js';
import { suggest } from '../../../ir/support/suggest.js';
import { type Input, type VerilogInput, wholeFile } from '../../input.js';
import { type ReadDesignOptions, warnerFor } from '../../options.js';
import { failNoSuchTop, findTop } from '../../top.js';
import { cellTypesOf, importDesign, isBlackBox } from '../design.js';
import { isDerived } from '../module-names.js';
import { type Definition, definitionsIn } from '../parse.js';
import { ownName } from '../run/own-name.js';
import { runYosys, type YosysRun } from '../run/run.js';
import { plainName } from '../values.js';
import { mergeMarkedBuses } from './buffers.js';
import { harnessName, harnessText, macrosText } from './harness.js';
import { mergeInoutAssignments } from './inouts.js';
import { hasLatch, shieldedProc, shieldMap, withoutLatchFeedback } from './latches.js';
import { blockedByBuffer, bufferMarkedWires } from './marks.js';
import { lastPlaceIn, messagesIn, wordingOf, type YosysMessage } from './messages.js';
import { warnOfRoundedReal } from './reals.js';
import { refuseOversized, warnOfWrappedBounds, widthCheck } from './sizes.js';
import { stagedPath, withSourceNames } from './source-names.js';
import { includeDirectory, Stage } from './stage.js';
import { type SourceModule, surveyOf } from './survey.js';

const macrosFile = ownName('macros');
const harnessFile = ownName('harness');

/**
 * Nothing here optimises or renames: `-noopt` keeps `opt_expr` out, and `-norom` keeps a `case` from becoming a
 * memory. `insbuf` is for {@link mergeInoutAssignments}. The JSON goes to standard output.
 */
function elaboration(bundled: boolean, shielded: boolean, buffered: boolean): string[] {
  return [
    `read_verilog -defer ${harnessFile}`,
    // Assertions and prints are dropped, so they must not mark their modules `keep`. Older versions have no prints.
    `hierarchy -top ${harnessName} -nokeep_asserts${bundled ? ' -nokeep_prints' : ''}`,
    widthCheck,
    ...(buffered ? [bufferMarkedWires] : []),
    // Before `proc` too, or a process that reads an inout would read what the module assigns to it.
    'insbuf i:* o:* %i',
    ...(shielded ? shieldedProc : ['proc -noopt -norom']),
    'insbuf i:* o:* %i',
    'write_json',
  ];
}

const missingInclude = /^Can't open include file `(.*)'!$/s;
const missingContents = /^Can not open file `(.*)` for \\?\$readmem/s;

const errorOf = ({ messages }: YosysRun): YosysMessage | undefined =>
  messagesIn(messages).find(({ level }) => level === 'error');

class Elaborator {
  readonly stage: Stage;
  /** By staged name, in order. A deferred module is elaborated only if it is used, with the parameters that it gets. */
  readonly #sources = new Map<string, { systemVerilog: boolean; deferred: boolean }>();
  readonly #wholeInput: Span[];
  #survey: SourceModule[] | undefined;
  #buffered = true;

  constructor(
    inputs: readonly VerilogInput[],
    private readonly options: ReadDesignOptions,
  ) {
    this.stage = new Stage(options.includeDirectories ?? []);
    this.stage.files.set(macrosFile, Buffer.from(macrosText(options.defines ?? {})));
    this.stage.files.set(ownName('shield'), Buffer.from(shieldMap));
    for (const input of inputs) {
      this.#sources.set(this.stage.addSource(input), { systemVerilog: input.systemVerilog, deferred: true });
    }
    this.#wholeInput = inputs.length === 1 ? wholeFile(inputs[0].file) : [];
  }

  async findTop(): Promise<string> {
    return findTop(await this.#surveyed(), this.#wholeInput).name;
  }

  async elaborate(
    name: string,
    shielded = false,
  ): Promise<{ definitions: Definition[]; top: Definition; run: YosysRun }> {
    this.stage.files.set(harnessFile, Buffer.from(harnessText(name, this.options)));
    const commands = elaboration(this.options.yosys === undefined, shielded, this.#buffered);
    const run = await this.#runToEnd('', commands, false);
    if (!run.succeeded) {
      if (this.#buffered && blockedByBuffer.test(errorOf(run)?.text ?? '')) {
        this.#buffered = false;
        return this.elaborate(name, shielded);
      }
      if (!errorOf(run)?.text.startsWith('syntax error')) await this.#checkNames(name, errorOf(run));
      return this.#fail(run, commands);
    }
    if (!/^\s*\{/.test(run.output)) return this.#fail(run, commands);
    const input: Input = { file: '<yosys>', text: run.output, encoding: 'utf8', compressed: false };
    const definitions = definitionsIn(input, { locate: () => [], fileName: (file) => this.stage.fileName(file) });
    const [type] = definitions.filter(({ key }) => key === harnessName).flatMap((harness) => [...cellTypesOf(harness)]);
    const top = definitions.find(({ key }) => plainName(key) === type);
    if (!top) {
      await this.#checkNames(name);
      failAt(this.#wholeInput, 'top', `Yosys made no module of \`${name}\``);
    }
    const boxes = definitions.filter(
      (definition) => definition !== top && isDerived(definition) && isBlackBox(definition),
    );
    const latched = definitions.some(hasLatch);
    if (this.#stopDeferring(boxes) || (latched && !shielded)) return this.elaborate(name, latched);
    const cut = definitions.map(withoutLatchFeedback);
    return { definitions: cut, top: cut[definitions.indexOf(top)], run };
  }

  /** Deferring a black box moves the parameters off its instances, and loses those that are real numbers. */
  #stopDeferring(boxes: readonly Definition[]): boolean {
    const files = new Set(boxes.map(({ json }) => String(json.attributes?.src).split(':')[0]));
    const included = [...files].some((file) => !this.#sources.has(file));
    const changed = [...this.#sources].filter(([name, { deferred }]) => deferred && (included || files.has(name)));
    for (const [, source] of changed) source.deferred = false;
    return changed.length > 0;
  }

  async #run(flags: string, commands: readonly string[], logged: boolean): Promise<YosysRun> {
    const reads = [...this.#sources].map(([name, { systemVerilog, deferred }]) => {
      const mode = `${systemVerilog ? ' -sv' : ''}${deferred ? ' -defer' : ''}`;
      return `read_verilog ${flags}${mode} -I${includeDirectory} ${stagedPath(name)}`;
    });
    const script = [`read_verilog ${macrosFile}`, ...reads, ...commands];
    const { succeeded, output, messages } = await runYosys(this.options.yosys, script, this.stage.files, logged);
    return { succeeded, output: withSourceNames(output), messages: withSourceNames(messages) };
  }

  /** Runs again for as long as Yosys stops at something that can be supplied: a file, or SystemVerilog's syntax. */
  async #runToEnd(flags: string, commands: readonly string[], logged: boolean): Promise<YosysRun> {
    for (;;) {
      const run = await this.#run(flags, commands, logged);
      const error = run.succeeded ? undefined : errorOf(run);
      if (!error) return run;
      const include = missingInclude.exec(error.text)?.[1];
      const contents = missingContents.exec(error.text)?.[1];
      if (include !== undefined && this.stage.addInclude(include)) continue;
      if (contents !== undefined && error.file && this.stage.addContents(contents, error.file)) continue;
      const source = error.file === undefined ? undefined : this.#sources.get(error.file);
      if (!source || source.systemVerilog || !/^syntax error|SystemVerilog/.test(error.text)) return run;
      source.systemVerilog = true;
      const again = errorOf(await this.#run('', [], false));
      if (again?.file !== error.file || (again?.line ?? 0) > error.line) continue;
      source.systemVerilog = false;
      return run;
    }
  }

  async #surveyed(): Promise<SourceModule[]> {
    if (this.#survey) return this.#survey;
    const run = await this.#runToEnd('-dump_ast1 -no_dump_ptr', [], true);
    if (!run.succeeded || !run.output) return this.#fail(run, []);
    this.#survey = surveyOf(run.output, this.stage);
    return this.#survey;
  }

  /** Fails if the top is not there, or a parameter that the user or an instance sets. Yosys would not say where. */
  async #checkNames(name: string, error?: YosysMessage): Promise<void> {
    const modules = new Map((await this.#surveyed()).map((module) => [module.name, module]));
    const top = modules.get(name) ?? failNoSuchTop(name, modules.keys(), this.#wholeInput);
    const given = Object.keys(this.options.parameters ?? {}).map((parameter) => ({
      type: name,
      parameter,
      spans: top.spans,
    }));
    const written = [...modules.values()].flatMap(({ overrides }) => overrides);
    const blamed = written.filter(({ parameter }) => error?.text.includes(`defparam \`${parameter}\``));
    for (const { type, parameter, spans } of [...given, ...blamed]) {
      const known = modules.get(type)?.parameters;
      if (!known || known.includes(parameter)) continue;
      failAt(spans(), 'parameter', `\`${type}\` has no parameter \`${parameter}\``, suggest(parameter, known));
    }
  }

  async #fail(run: YosysRun, commands: readonly string[]): Promise<never> {
    const error = errorOf(run);
    if (!error) {
      const lastWords = run.messages.trim().split('\n').at(-1);
      failAt(this.#wholeInput, 'yosys', `Yosys stopped without a netlist${lastWords ? `: ${lastWords}` : ''}`);
    }
    let spans = error.file ? this.stage.spans(error.file, error.line) : [];
    const missing = (missingInclude.exec(error.text) ?? missingContents.exec(error.text))?.[1];
    if (missing !== undefined) {
      const help = 'rtlc looks in the working directory, beside the source, and in each directory given with `-I`';
      const places = [...(error.line > 0 ? spans : []), ...this.stage.spansOfString(missing), ...spans];
      failAt(places.slice(0, 1), 'input', `cannot find \`${missing}\``, help);
    }
    await refuseOversized(error, spans.length > 0 ? spans : this.#wholeInput, () => this.#surveyed());
    const message = wordingOf(error, this.stage);
    const foreign = error.file && /^syntax error/.test(message) && this.stage.foreignCharacter(error.file, error.line);
    if (foreign && /unexpected (end of file|\$end|invalid token|\$undefined)/.test(message)) {
      failAt(spans, 'syntax', `\`${foreign}\` is not ASCII, so it can only stand in a comment or a string`);
    }
    if (spans.length === 0) spans = lastPlaceIn((await this.#run('', commands, true)).output, this.stage);
    failAt(
      spans.length > 0 ? spans : this.#wholeInput,
      message.startsWith('syntax error') ? 'syntax' : 'verilog',
      message,
      message.includes('of unknown type')
        ? 'give its source, or a module with its ports and `(* blackbox *)`'
        : undefined,
    );
  }
}

export async function readVerilogWithYosys(
  inputs: readonly VerilogInput[],
  options: ReadDesignOptions,
): Promise<RtlNetlist> {
  const elaborator = new Elaborator(inputs, options);
  const warn = warnerFor(options);
  const { definitions, top, run } = await elaborator.elaborate(options.top ?? (await elaborator.findTop()));
  const { stage } = elaborator;
  for (const path of stage.paths) options.onFileUsed?.(path);
  for (const message of messagesIn(run.messages)) {
    if (warnOfRoundedReal(message, stage, options, warn)) continue;
    warn(message.file ? stage.spans(message.file, message.line) : [], 'yosys-warning', wordingOf(message, stage));
  }
  for (const { name, opened } of stage.confusedNames()) {
    const message = `Yosys cannot tell the file name \`${name}\` from \`${opened}\`, and would open that file in its place`;
    failAt(stage.spansOfString(name), 'input', message, 'rename one of the two files');
  }
  for (const definition of definitions) warnOfWrappedBounds(definition, warn);
  return importDesign(definitions, top, warn, (module, targetOf) =>
    mergeInoutAssignments(mergeMarkedBuses(module, targetOf)),
  );
}
