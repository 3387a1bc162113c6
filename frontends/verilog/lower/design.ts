/** Lowers the elaborated modules of a design, children first. */
import type { RtlNetlist } from '../../../ir/netlist.js';
import { BlackBoxes } from '../../black-boxes.js';
import { readableNames } from '../../module-names.js';
import type { Module, ModuleParameter } from '../model/design.js';
import type { Variable } from '../model/tree.js';
import { keyOf } from '../model/types.js';
import { integerOf, realOf, textIn } from '../model/values.js';
import type { Report } from '../text/faults.js';
import type { Files } from '../text/sources.js';
import { LostZCheck } from './lost-z.js';
import { type Context, type Lowered, ModuleLowering } from './module.js';
import { PowerUp } from './power-up.js';

/** Both readers give a module the same name. With Yosys, a value has a sign just if it has 32 bits. */
function spelled({ value: given }: ModuleParameter): string {
  if (given.kind !== 'constant') return keyOf(given);
  const { value, type, isString } = given;
  if (isString) return textIn(value);
  return String((type.kind === 'real' ? realOf(value) : integerOf(value, type.width === 32)) ?? 'x').replace('-', 'n');
}

function namesOf(modules: readonly Module[]): Map<Module, string> {
  const undefinedTypes = modules.flatMap(({ parts }) =>
    parts.flatMap((part) => (part.kind === 'unknown' ? [part.type] : [])),
  );
  const boxes = modules.filter(({ blackBox }) => blackBox).map(({ name }) => name);
  // The top comes last here, and its name is given first.
  const defined = [...modules.slice(-1), ...modules.slice(0, -1).filter(({ blackBox }) => !blackBox)];
  return readableNames(defined, [...boxes, ...undefinedTypes], (module) => ({
    name: module.name,
    isPlain: module.usesDefaults,
    parameters: new Map(
      module.parameters
        .toSorted((left, right) => (left.name < right.name ? -1 : 1))
        .map((parameter) => [parameter.name, spelled(parameter)]),
    ),
  }));
}

function blackBoxFor({ name, ports, at }: Module, { blackBoxes, report }: Context): Lowered {
  const shapes = ports.map(({ variable: { name, type }, direction }) => ({
    name,
    direction,
    signed: type.signed,
    width: type.width,
    vector: type.kind === 'array',
  }));
  const netlist = blackBoxes.for(name, shapes, new Map(), report.sources.locationOf(at));
  const signals = netlist.ports.map((signal) => [{ offset: 0, width: signal.width, signal }]);
  return { netlist, ports: new Map(ports.map(({ variable }, index) => [variable, signals[index]])) };
}

/** `modules` has each module after those that it instantiates, and the top last. */
export function lowerDesign(modules: readonly Module[], files: Files, report: Report): RtlNetlist {
  const names = namesOf(modules);
  const cuts = new Map<Variable, Set<number>>();
  const copies = new Set<Variable>();
  const top = modules[modules.length - 1];
  for (;;) {
    let isOutdated = false;
    const cut = (port: Variable, offset: number): void => {
      cuts.set(port, (cuts.get(port) ?? new Set<number>()).add(offset));
      isOutdated = true;
    };
    const lowered = new Map<Module, Lowered>();
    const context = { report, lowered, cuts, cut, copies, blackBoxes: new BlackBoxes(), lostZ: new LostZCheck() };
    for (const module of modules) {
      const powerUp = new PowerUp(module, files, report);
      let result = module.blackBox ? blackBoxFor(module, context) : undefined;
      while (!result)
        result = new ModuleLowering(module, names.get(module) ?? module.name, powerUp, context, module === top).lower();
      lowered.set(module, result);
      report.stopOnError();
      if (module === top && !isOutdated) return result.netlist;
    }
  }
}
