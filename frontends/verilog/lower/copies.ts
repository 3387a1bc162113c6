/**
 * Passes the `z` of an instance's port through continuous assignments. The IR cannot read whether such a net floats, so its
 * drivers move to the net that copies it:
 *
 *     buffer u (.pad(t));              buffer u (.pad(io));
 *     assign io = t;           =>      assign t = io;
 *
 * The readers of `t` then see the other drivers of `io`. That shows only while `t` floats, or while drivers fight.
 */
import { isKept } from '../../../ir/core/declaration.js';
import { cast, slice } from '../../../ir/logic/expressions.js';
import type { RtlSignal } from '../../../ir/signal.js';
import { plain } from '../model/values.js';
import type { Drive, Net } from './net.js';

function isPlainWire({ variable: { netType = 'wire' }, writers, drives }: Net): boolean {
  return /^(u?wire|tri)$/.test(netType) && writers.length === 0 && !drives.some(({ weak }) => weak);
}

/** How much a net needs the `z` of what it copies, from 0 for not at all. */
function needOf({ signal, drives, joins, writers, mask, variable: { netType = '', usage } }: Net): number {
  if (signal.direction === 'input' || writers.length > 0 || /and|or|supply/.test(netType)) return 0;
  if (mask && usage.procedural) return 0;
  if (signal.direction) return 3;
  if (drives.length + joins.length > 1 || /[01]$/.test(netType)) return 2;
  return isKept(signal.attributes) ? 1 : 0;
}

/** Returns the nets that have a mask and got a bus. Their masks do not know its drivers, so they must be lowered without. */
export function moveBusesToCopies(nets: readonly Net[], netOf: ReadonlyMap<RtlSignal, Net>): Net[] {
  if (!nets.some(({ joins }) => joins.length > 0)) return [];
  const moved = new Set<Net>();
  const copied = ({ value, weak }: Drive): Net | undefined => {
    const net = value.z || weak || value.bits.constant ? undefined : netOf.get(cast(value.bits, false));
    return net && !moved.has(net) && !net.signal.direction && isPlainWire(net) ? net : undefined;
  };
  const leadsToPort = (first: Net): boolean => {
    const seen = new Set([first]);
    for (const net of seen) {
      if (net.joins.length > 0) return true;
      for (const drive of net.drives) seen.add(copied(drive) ?? first);
    }
    return false;
  };
  // A net can move only once. A port needs it most, and a wire that is only marked to stay needs it least.
  const targets = nets.filter((net) => needOf(net) > 0).sort((left, right) => needOf(right) - needOf(left));
  for (const target of targets) {
    if (moved.has(target)) continue;
    const pending = target.drives;
    target.drives = [];
    for (const drive of pending) {
      const source = copied(drive);
      if (!source || source === target || !leadsToPort(source)) {
        target.drives.push(drive);
        continue;
      }
      moved.add(source);
      for (const join of source.joins) target.joins.push({ ...join, offset: join.offset + drive.offset });
      for (const inner of source.drives) pending.push({ ...inner, offset: inner.offset + drive.offset });
      source.joins = [];
      source.drives = [{ ...drive, offset: 0, value: plain(slice(target.signal, drive.offset, drive.width)) }];
    }
  }
  return targets.filter(({ mask, joins }) => mask && joins.length > 0);
}
