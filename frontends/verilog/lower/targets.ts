/** The bits of nets that a continuous assignment or a port of an instance drives. */
import type { Machine } from '../execute/machine.js';
import { existing } from '../execute/places.js';
import type { Expression } from '../model/tree.js';
import { Net } from './net.js';
import { endOf, type Run } from './runs.js';

/** Bits of a net. They stand for the target's bits from `from` up. */
export interface Target extends Run {
  readonly net: Net;
  readonly from: number;
}

/** The targets for some bits of a value, with `from` counted from the lowest of those bits. */
export function within(targets: readonly Target[], run: Run): Target[] {
  return targets.flatMap(({ net, offset, width, from }) => {
    const low = Math.max(from, run.offset);
    const end = Math.min(from + width, endOf(run));
    return low < end ? [{ net, offset: offset + low - from, width: end - low, from: low - run.offset }] : [];
  });
}

/** From the lowest bit up. It is nothing for a value, for a word of a memory, and where an index is a signal. */
export function targetsOf(machine: Machine, expression: Expression): Target[] | undefined {
  if (expression.kind === 'concatenation' && expression.count !== 1) return undefined;
  if (expression.kind === 'member' && expression.base.kind === 'concatenation') {
    // One instance of an array gets its share of a concatenation.
    const whole = targetsOf(machine, expression.base);
    return whole && within(whole, { offset: expression.offset, width: expression.type.width });
  }
  const targets: Target[] = [];
  let from = 0;
  for (const place of machine.placesOf(expression)) {
    const { source, indices } = place;
    if (!('kind' in source) || source.kind !== 'slots' || indices.length > 0) return undefined;
    const part = existing(place);
    for (let low = part?.offset ?? 0; part && low < endOf(part); ) {
      const net = source.slotAt(low);
      if (!(net instanceof Net)) return undefined;
      const target = {
        net,
        offset: low - net.offset,
        width: Math.min(endOf(net), endOf(part)) - low,
        from: from + part.skipped + low - part.offset,
      };
      const last = targets.at(-1);
      const continues = last?.net === net && endOf(last) === target.offset && last.from + last.width === target.from;
      if (continues) targets[targets.length - 1] = { ...last, width: last.width + target.width };
      else targets.push(target);
      low += target.width;
    }
    from += place.width;
  }
  return targets;
}
