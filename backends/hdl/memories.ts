/** Lowers memories to the forms from which FPGA tools infer block RAM. */
import { type Bits, mask, zeroBits } from '../../ir/core/bits.js';
import { type Clock, type MemoryRead, type MemoryWrite, type ReadTiming, sameClock } from '../../ir/core/cells.js';
import { bitType } from '../../ir/core/types.js';
import type { Memory } from '../../ir/memory.js';
import { both, constant, netValue, operation, resize, store, when } from './build.js';
import { checkedIndex, orZero } from './guards.js';
import { withoutPadding } from './ranges.js';
import type { ClockedBlock, Expression, HdlProcess, MemoryArray, Step, Trigger, Word } from './syntax.js';
import { commentOn, literal, type Values } from './values.js';

/** A word that occurs this often is filled in by a loop or an `others`. */
const worthFilling = 8;

/** The word that most of a fully initialised memory holds, if any does (Boyer and Moore's majority vote). */
function commonWord({ init, depth }: Memory): Bits | undefined {
  if (init.length < depth) return undefined;
  let candidate = 0n;
  let lead = 0;
  for (const word of init) {
    if (!word || word.unknown) return undefined;
    if (lead === 0) candidate = word.value;
    lead += word.value === candidate ? 1 : -1;
  }
  const count = init.reduce((sum, word) => sum + Number(word?.value === candidate), 0);
  return count >= worthFilling && count * 2 > depth ? { value: candidate, unknown: 0n } : undefined;
}

export function declareArray(memory: Memory, values: Values): void {
  const { name, type, depth, attributes } = memory;
  const fill = commonWord(memory);
  const words: [number, Expression][] = [];
  memory.init.forEach((word, address) => {
    if (word && word.unknown !== mask(type.width) && word.value !== fill?.value)
      words.push([address, literal(type, word)]);
  });
  const array: MemoryArray = {
    name,
    typeName: '',
    indexName: '',
    type,
    depth,
    readOnly: memory.writePorts.length === 0,
    words,
    fill: fill && literal(type, fill),
    comment: commentOn(memory, values.options),
    attributes,
  };
  values.arrays.set(memory, array);
  for (const port of memory.readPorts) {
    if (port.timing || port.data.name) continue;
    values.inline(port, (address) => {
      const { word, inRange } = access(port, address, values);
      // If an index out of range stops the simulation, a guarded read cannot be inlined. Only a guard at the top of an
      // assignment keeps the simulator from evaluating the read.
      return inRange && values.dialect.checksBounds ? undefined : orZero(inRange, word);
    });
  }
}

function access(
  port: MemoryRead | MemoryWrite,
  address: Expression,
  values: Values,
): { word: Word; inRange?: Expression } {
  const { index, inRange, truncated } = checkedIndex(address, port.memory.depth);
  const guarded = port.undefinedAs === 'zero' || values.dialect.checksBounds || (port.kind === 'write' && truncated);
  return { word: values.word(port.memory, index), inRange: guarded ? inRange : undefined };
}

/** The data of an asynchronous read port. */
export function readNow(port: MemoryRead, values: Values): Expression {
  const { word, inRange } = access(port, values.of(port.address), values);
  return orZero(inRange, word);
}

function write(port: MemoryWrite, values: Values): readonly Step[] {
  const { word, inRange } = access(port, values.of(port.address), values);
  return when(both(values.of(port.enable), inRange), [store(word, values.of(port.data), port.offset)]);
}

function readOnEdge(port: MemoryRead, timing: ReadTiming, values: Values): readonly Step[] {
  const data = values.net(port.data);
  data.driver = 'process';
  const address = values.of(port.address);
  const { word, inRange } = access(port, address, values);
  const steps: Step[] = [store(netValue(data), word)];
  for (const other of timing.collision === 'new' ? port.memory.writePorts : []) {
    if (!sameClock(other.clock, timing.clock)) continue;
    const sides = [values.of(other.address), address].map(withoutPadding);
    const width = Math.max(sides[0].type.width, sides[1].type.width);
    const compared = sides.map((side) => resize(side, width));
    const collides = other.address === port.address ? undefined : operation('eq', bitType, compared);
    const forward = store(netValue(data), values.of(other.data), other.offset);
    steps.push(...when(both(values.of(other.enable), collides), [forward]));
  }
  return when(values.of(timing.enable), when(inRange, steps, [store(netValue(data), constant(data.type, zeroBits))]));
}

/** One process for all the clocks that write, since VHDL allows a memory one driver, and one for each other clock. */
export function memoryProcesses(memory: Memory, values: Values, trigger: (clock: Clock) => Trigger): HdlProcess[] {
  const groups: { readonly clock: Clock; readonly body: Step[] }[] = [];
  const add = (clock: Clock, steps: readonly Step[]): void => {
    const group = groups.find((each) => sameClock(each.clock, clock));
    if (group) group.body.push(...steps);
    else groups.push({ clock, body: [...steps] });
  };
  for (const port of memory.writePorts) add(port.clock, write(port, values));
  const writing = groups.length;
  for (const port of memory.readPorts) if (port.timing) add(port.timing.clock, readOnEdge(port, port.timing, values));
  const blocks = groups.map(({ clock, body }): ClockedBlock => ({ clock: trigger(clock), resets: [], body }));
  return [blocks.slice(0, writing), ...blocks.slice(writing).map((block) => [block])]
    .filter((each) => each.length > 0)
    .map((each) => ({ kind: 'clocked', name: memory.name, comment: [], blocks: each }));
}
