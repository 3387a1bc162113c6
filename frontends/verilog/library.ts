/** Preprocesses and parses the files of a design, and finds its modules and packages by name. */
import type { Definition, Library } from './elaborate/elaboration.js';
import { isBlackBox } from './elaborate/module-body.js';
import type { Item, Settings } from './syntax/tree.js';
import { defaultSettings, parseFile } from './syntax/units.js';
import { Fault, type Report } from './text/faults.js';
import type { Preprocessor } from './text/preprocessor.js';
import type { SourceFile } from './text/sources.js';

export class ParsedFiles implements Library {
  readonly items: Item[] = [];
  /** The modules that can be the top. Those of libraries cannot. */
  readonly candidates = new Map<string, Definition>();
  readonly #modules = new Map<string, Definition>();
  readonly #packages = new Map<string, Definition>();
  readonly #searched = new Set<string>();
  #settings: Settings = defaultSettings;

  constructor(
    readonly preprocessor: Preprocessor,
    readonly report: Report,
  ) {}

  add(source: SourceFile, isLibrary = false): void {
    const { report } = this;
    const mayBeVerilog = !/\.svh?(\.gz)?$/i.test(source.file);
    const { tree, settings } = parseFile(this.preprocessor.run(source), report.sources, this.#settings, mayBeVerilog);
    this.#settings = settings;
    for (const fault of tree.faults) report.add(fault);
    for (const item of tree.items) this.items.push(item);
    for (const unit of tree.units) this.#define({ unit, header: tree.header }, isLibrary);
  }

  /** A module with a body replaces a black box. One that comes from the same place again, through an include, is ignored. */
  #define(definition: Definition, isLibrary: boolean): void {
    const { unit } = definition;
    const { sources } = this.report;
    const table = unit.kind === 'package' ? this.#packages : this.#modules;
    const earlier = table.get(unit.name)?.unit;
    if (earlier && (isLibrary || isBlackBox(unit))) return;
    if (earlier && !isBlackBox(earlier)) {
      if (JSON.stringify(sources.locationOf(earlier.at)) === JSON.stringify(sources.locationOf(unit.at))) return;
      const other = { at: earlier.at, label: 'the first one' };
      this.report.add(
        new Fault(unit.at, 'duplicate-name', `the ${unit.kind} \`${unit.name}\` is defined twice`, undefined, other),
      );
      return;
    }
    table.set(unit.name, definition);
    if (unit.kind === 'module' && !isLibrary) this.candidates.set(unit.name, definition);
  }

  find(name: string): Definition | undefined {
    return this.#lookUp(this.#modules, name);
  }

  findPackage(name: string): Definition | undefined {
    return this.#lookUp(this.#packages, name);
  }

  #lookUp(table: ReadonlyMap<string, Definition>, name: string): Definition | undefined {
    if (table.has(name) || this.#searched.has(name)) return table.get(name);
    this.#searched.add(name);
    const source = this.preprocessor.files.findModule(name);
    if (source) this.add(source, true);
    return table.get(name);
  }
}
