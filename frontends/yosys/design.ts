/** The entry to the Yosys importer. It imports the top module and all modules under it, children first. */
import { singleBitVector } from '../../ir/core/declaration.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import { failAt, type Span } from '../../ir/support/diagnostics.js';
import { postOrder } from '../../ir/support/walk.js';
import { BlackBoxes } from '../black-boxes.js';
import { readableNames } from '../module-names.js';
import type { Warn } from '../options.js';
import { failNoSuchTop, findTop } from '../top.js';
import { noValues } from './cell.js';
import type { Target, TargetOf } from './instances.js';
import { LostZCheck } from './lost-z.js';
import { importModule } from './module.js';
import { isDerived, sourceNameOf, variantOf } from './module-names.js';
import { type Definition, type Module, parseModule, spansOf } from './parse.js';
import { isSet, plainName } from './values.js';

export function isBlackBox({ json: { attributes } }: Definition): boolean {
  return isSet(attributes?.blackbox) || isSet(attributes?.whitebox);
}

/** What `read_verilog -defer` leaves of a module that nothing has used yet: a name without ports or cells. */
const isAbstract = ({ key }: Definition): boolean => key.startsWith('$abstract');

/** The cell types of a module that has not been parsed. */
export function cellTypesOf({ json }: Definition): Set<string> {
  const types = new Set<unknown>();
  for (const key in json.cells) types.add(json.cells[key]?.type);
  return new Set([...types].filter((type) => typeof type === 'string').map(plainName));
}

export function chooseTop(all: readonly Definition[], name: string | undefined, spans: readonly Span[]): Definition {
  const definitions = all.filter((definition) => !isAbstract(definition));
  if (definitions.length < all.length && definitions.length === 0) {
    failAt(spans, 'top', 'the modules have not been elaborated', 'run `hierarchy` in Yosys before `write_json`');
  }
  if (name === undefined) {
    const outlines = definitions.map((definition) => ({
      definition,
      name: plainName(definition.key),
      children: definitions.length > 1 ? cellTypesOf(definition) : [],
      blackBox: isBlackBox(definition),
      marked: isSet(definition.json.attributes?.top),
    }));
    return findTop(outlines, spans).definition;
  }
  const variants = definitions.filter((definition) => sourceNameOf(definition) === name);
  const top =
    definitions.find(({ key }) => plainName(key) === name) ?? (variants.length === 1 ? variants[0] : undefined);
  return (
    top ??
    failNoSuchTop(
      name,
      definitions.map(({ key }) => plainName(key)),
      spans,
    )
  );
}

function indexByName(definitions: readonly Definition[]): Map<string, Definition> {
  const byName = new Map<string, Definition>();
  for (const definition of definitions) {
    const name = plainName(definition.key);
    const other = byName.get(name);
    if (other && !isBlackBox(other) && !isBlackBox(definition)) {
      failAt([...spansOf(definition), ...spansOf(other)], 'duplicate-name', `the module \`${name}\` is defined twice`);
    }
    if (!other || isBlackBox(other)) byName.set(name, definition);
  }
  return byName;
}

function blackBoxTarget({ definition, nets }: Module): Target {
  const ports = nets.flatMap(({ name, direction, signed, bits, attributes }) => {
    const vector = bits.length > 1 || isSet(attributes[singleBitVector]);
    return direction ? [{ name, direction, signed, width: bits.length, vector }] : [];
  });
  const parameters = (isDerived(definition) ? definition.json.parameter_default_values : undefined) ?? noValues;
  return { kind: 'black-box', name: sourceNameOf(definition), ports, parameters };
}

/** `adjust` sees each module before it is imported, and after its children are. */
export function importDesign(
  definitions: readonly Definition[],
  top: Definition,
  warn: Warn,
  adjust: (module: Module, targetOf: TargetOf) => Module = (module) => module,
): RtlNetlist {
  const byName = indexByName(definitions);
  const hasBody = (definition: Definition): boolean => definition === top || !isBlackBox(definition);
  const undefinedTypes = new Set<string>();
  const modules = new Map<Definition, Module>();
  const childrenOf = (definition: Definition): Definition[] => {
    const module = parseModule(definition);
    modules.set(definition, module);
    const types = new Set(hasBody(definition) ? module.cells.map(({ type }) => type) : []);
    return [...types].map(plainName).flatMap((type) => {
      if (!byName.has(type)) undefinedTypes.add(type);
      return byName.get(type) ?? [];
    });
  };
  const order: Definition[] = [];
  postOrder([top], childrenOf, (definition) => order.push(definition));
  const boxNames = order.filter((definition) => !hasBody(definition)).map(sourceNameOf);
  const names = readableNames([...modules.keys()].filter(hasBody), [...boxNames, ...undefinedTypes], variantOf);

  const targets = new Map<Definition, Target>();
  const targetOf = (type: string): Target | undefined => {
    const definition = byName.get(plainName(type));
    if (!definition || targets.has(definition)) return definition && targets.get(definition);
    failAt(spansOf(definition), 'recursive-module', `\`${sourceNameOf(definition)}\` contains itself`);
  };
  const around = { targetOf, blackBoxes: new BlackBoxes(), lostZ: new LostZCheck(), warn };
  const netlistOf = (module: Module): RtlNetlist =>
    importModule(adjust(module, targetOf), names.get(module.definition) ?? sourceNameOf(module.definition), around);
  const parsed = order.flatMap((definition) => modules.get(definition) ?? []);
  for (const module of parsed.slice(0, -1)) {
    const { definition } = module;
    const defaults = definition.json.parameter_default_values ?? noValues;
    targets.set(
      definition,
      hasBody(definition) ? { kind: 'module', netlist: netlistOf(module), defaults } : blackBoxTarget(module),
    );
  }
  const netlist = netlistOf(parsed[parsed.length - 1]);
  around.lostZ.run();
  return netlist;
}
