/** Finds the ports of modules that are not defined, from what their instances connect to them. */
import type { Direction } from '../../../ir/core/declaration.js';
import { appendTo } from '../../../ir/support/collections.js';
import type { PortShape } from '../../black-boxes.js';
import type { UnknownInstance } from '../model/design.js';
import type { Expression } from '../model/tree.js';
import type { Net } from './net.js';
import { layered, type Run } from './runs.js';
import type { Target } from './targets.js';

interface Guess {
  readonly name: string;
  readonly targets: Target[];
  width: number;
  direction: Direction | undefined;
}

/** What else is on some bits of a net: a driver that is always on, one that can float, or a port of unknown direction. */
type Use = Run & { readonly by: 'driver' | 'bus' | Guess };

function usesOf(net: Net): Use[] {
  const { signal, width, variable } = net;
  const isDriven =
    signal.direction === 'input' || net.isOutputOfInstance || net.powerUp || variable.netType?.startsWith('supply');
  const whole: Use[] =
    isDriven || signal.direction === 'inout' ? [{ offset: 0, width, by: isDriven ? 'driver' : 'bus' }] : [];
  return [
    ...whole,
    ...net.writers.flatMap(({ runs }) => runs.map((run): Use => ({ ...run, by: 'driver' }))),
    ...net.drives.map(
      ({ offset, width, value, weak }): Use => ({ offset, width, by: value.z || weak ? 'bus' : 'driver' }),
    ),
    ...net.joins.map(({ offset, width }): Use => ({ offset, width, by: 'bus' })),
  ];
}

/** Calls `visit` with all that shares some bits with the ports whose direction is still open. */
function forEachGroup(
  guesses: readonly Guess[],
  visit: (uses: readonly Use['by'][], open: readonly Guess[]) => void,
): void {
  const byNet = new Map<Net, Use[]>();
  for (const guess of guesses) {
    for (const { net, offset, width } of guess.direction ? [] : guess.targets)
      appendTo(byNet, net, { offset, width, by: guess });
  }
  for (const [net, uses] of byNet) {
    for (const { layers } of layered([...uses, ...usesOf(net)])) {
      const all = layers.map(({ by }) => by);
      visit(
        all,
        all.filter((by) => typeof by !== 'string'),
      );
    }
  }
}

/**
 * The ports by module. A port on a driven net is an input, and the only port on an undriven net is an output. Any other is an
 * `inout`, which is right either way.
 */
export function inferPorts(
  instances: readonly UnknownInstance[],
  targetsOf: (actual: Expression) => Target[] | undefined,
): Map<string, PortShape[]> {
  const types = new Map<string, Map<string, Guess>>();
  for (const { type, connections } of instances) {
    const ports = types.get(type) ?? new Map<string, Guess>();
    types.set(type, ports);
    for (const [name, actual] of connections) {
      const guess = ports.get(name) ?? { name, targets: [], width: 1, direction: undefined };
      ports.set(name, guess);
      const targets = targetsOf(actual);
      guess.width = Math.max(guess.width, actual.type.width);
      if (targets) for (const target of targets) guess.targets.push(target);
      else guess.direction = 'input';
    }
  }
  const guesses = [...types.values()].flatMap((ports) => [...ports.values()]);
  forEachGroup(guesses, (uses, open) => {
    if (uses.includes('driver')) for (const guess of open) guess.direction = 'input';
  });
  forEachGroup(guesses, (uses, open) => {
    if (uses.length > 1) for (const guess of open) guess.direction = 'inout';
  });
  const shapeOf = ({ name, width, direction = 'output' }: Guess): PortShape => ({
    name,
    width,
    direction,
    signed: false,
  });
  return new Map([...types].map(([type, ports]) => [type, [...ports.values()].map(shapeOf)]));
}
