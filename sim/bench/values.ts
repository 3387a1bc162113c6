/** Converts between plain JavaScript data and the leaves of structs, enums, unions and arrays. */
import { type Bits, numberOf } from '../../ir/core/bits.js';
import type { Type } from '../../ir/core/types.js';
import { accept, decode, type Shape, shapeOf, signalsOf } from '../../ir/language/shapes.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import type { RtlSignal } from '../../ir/signal.js';
import type { Levels } from '../engine.js';
import { formatLevels, levelsOf } from '../levels.js';
import { refuse, withoutPlace } from './misuse.js';

/** The bits of each leaf. `role` names the whole in messages. */
export function encode(shape: Shape, given: unknown, role: string): Bits[] {
  const leaves = withoutPlace(() => accept(shape, given, role));
  return leaves.map(({ constant }) => constant ?? refuse(`\`set\` takes plain values for ${role}, not signals`));
}

export function plainOf(shape: Shape, numbers: readonly bigint[], name: string): unknown {
  return withoutPlace(() => decode(shape, numbers), `in \`${name}\`, `);
}

export function knownNumber(levels: Levels, type: Type, name: string): bigint {
  if (!levels.unknown) return numberOf(levels.value, type);
  const help = `\`bits('${name}')\` shows them; a register is unknown until it is reset or loaded, unless it has a \`defVal\``;
  refuse(`\`${name}\` has unknown bits: ${formatLevels(levels, type.width)}`, help);
}

/** The levels that a value gives to each signal of a port. `find` refuses the names that cannot be set. */
export function portLevels(
  netlist: RtlNetlist,
  name: string,
  given: unknown,
  find: (name: string) => RtlSignal,
): [RtlSignal, Levels][] {
  const whole = netlist.values.get(name);
  // An enum is a single signal, which takes a code too.
  if (whole && (typeof given === 'string' || typeof given === 'object' || !netlist.findSignal(name))) {
    const leaves = encode(shapeOf(whole), given, `\`${name}\``);
    return signalsOf(whole).map((leaf, index) => [find(leaf.name), { ...leaves[index], floating: 0n }]);
  }
  const port = find(name);
  if (given === undefined) refuse(`\`set\` needs a value for ${port}`);
  return [[port, levelsOf(given, port)]];
}
