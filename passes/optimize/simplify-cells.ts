/**
 * Removes resets, memory ports and assertions that constant inputs make useless, and joins equal memory ports.
 *
 *     write m[a] = d when 0                       (gone)
 *     x = rom[3]; y = m[b]; z = m[b]        =>    x = 42; y = m[b]; z = y
 */
import { zeroBits } from '../../ir/core/bits.js';
import { type Cell, type FlipFlop, type MemoryRead, type MemoryWrite, sameClock } from '../../ir/core/cells.js';
import { isKept } from '../../ir/core/declaration.js';
import { assignment } from '../../ir/core/statements.js';
import { cast, concatenate, knownValue } from '../../ir/logic/expressions.js';
import type { Memory } from '../../ir/memory.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import type { RtlSignal } from '../../ir/signal.js';
import { definePass, type Pass } from '../pass.js';
import { hasAttributes, tidyUp } from './edits.js';

/** Drops the resets that are never active. A clocked process repeats its registers' resets, so those stay as they are. */
function dropIdleResets(netlist: RtlNetlist, flipFlop: FlipFlop): boolean {
  const { clocking, resetValues, output } = flipFlop;
  const live = clocking.resets.map(({ signal, active }) => knownValue(signal) !== (active === 'high' ? 0n : 1n));
  if (!live.includes(false) || output.next.drivers.some(({ kind }) => kind === 'process')) return false;
  const resets = clocking.resets.filter((_, index) => live[index]);
  netlist.replaceCell(flipFlop, {
    ...flipFlop,
    clocking: { ...clocking, resets },
    resetValues: resetValues.filter((_, index) => live[index]),
  });
  return true;
}

function joinedWrite(first: MemoryWrite, second: MemoryWrite): MemoryWrite | undefined {
  const [low, high] = first.offset < second.offset ? [first, second] : [second, first];
  const together = sameClock(low.clock, high.clock) && low.enable === high.enable && low.address === high.address;
  if (!together || low.undefinedAs !== high.undefinedAs || low.offset + low.data.width !== high.offset)
    return undefined;
  const data = concatenate([high.data, low.data]);
  return { ...low, data: cast(data, data.width === low.memory.type.width && low.memory.type.signed) };
}

function simplifyWrites(netlist: RtlNetlist, memory: Memory): boolean {
  let changed = false;
  let previous: MemoryWrite | undefined;
  for (const port of memory.writePorts) {
    const joined = previous && joinedWrite(previous, port);
    if (previous && joined) netlist.replaceCell(previous, joined);
    const gone = joined !== undefined || knownValue(port.enable) === 0n;
    if (gone) netlist.removeCell(port);
    previous = gone ? (joined ?? previous) : port;
    changed ||= gone;
  }
  return changed;
}

/** What a port of a memory that nothing writes reads, if that is always the same. */
function fixedWord({ memory, address, timing }: MemoryRead): RtlSignal | undefined {
  const at = knownValue(address);
  if (timing || (at === undefined && memory.init.length > 0)) return undefined;
  return memory.netlist.constantOf(
    memory.type,
    at !== undefined && at < memory.depth ? memory.initialWord(Number(at)) : zeroBits,
  );
}

function simplifyReads(netlist: RtlNetlist, memory: Memory): boolean {
  const readOnly = memory.writePorts.length === 0;
  const ports = new Map<string, RtlSignal>();
  let changed = false;
  for (const port of memory.readPorts) {
    const { address, timing, undefinedAs, data, location } = port;
    const clocked = timing && [
      netlist.own(timing.clock.signal).id,
      timing.clock.edge,
      netlist.own(timing.enable).id,
      timing.collision,
    ];
    const key = `${netlist.own(address).id} ${undefinedAs} ${clocked}`;
    const value = (readOnly ? fixedWord(port) : undefined) ?? ports.get(key);
    if (!value) ports.set(key, data);
    if (!value || hasAttributes(data)) continue;
    netlist.removeCell(port);
    netlist.addStatement(assignment(data, value, location));
    changed = true;
  }
  return changed;
}

function simplifyCell(netlist: RtlNetlist, cell: Cell): boolean {
  switch (cell.kind) {
    case 'flipflop':
      return dropIdleResets(netlist, cell);
    case 'assertion': {
      const holds = knownValue(cell.condition) === 1n;
      if (holds) netlist.removeCell(cell);
      return holds;
    }
    // The ports of a memory are simplified together, by `simplifyReads` and `simplifyWrites`.
    case 'read':
    case 'write':
    case 'fallback':
    case 'instance':
    case 'tristate':
      return false;
  }
}

export const simplifyCells: Pass = definePass({
  name: 'simplify-cells',
  description: 'Removes resets, memory ports and assertions that constants make idle, and joins equal memory ports',
  run(netlist) {
    const results = netlist.cells.map((cell) => simplifyCell(netlist, cell));
    for (const memory of netlist.memories) {
      if (!isKept(memory.attributes)) results.push(simplifyWrites(netlist, memory), simplifyReads(netlist, memory));
    }
    if (results.includes(true)) tidyUp(netlist);
    return results.includes(true);
  },
});
