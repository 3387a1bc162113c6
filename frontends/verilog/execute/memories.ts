/** Reads and writes an array that is a memory. Elaboration has made sure that each access names one word. */
import { bitsToCount } from '../../../ir/core/types.js';
import { both } from '../../../ir/logic/conditions.js';
import { binary, cast, compare, constantLike, knownValue, resize } from '../../../ir/logic/expressions.js';
import type { RtlSignal } from '../../../ir/signal.js';
import { type ArrayType, lengthOf, unpackedParts } from '../model/types.js';
import { chosen, numberBits, plain, sliceOf, type Value } from '../model/values.js';
import { DynamicIndex, scaled } from './indices.js';
import type { Machine } from './machine.js';
import { existing, type Place, placeAt, readPlace } from './places.js';
import type { Words } from './storage.js';

/** The address of the element that is `position` elements above the least significant one, and the other way round. */
export function addressAt(dimensions: readonly ArrayType[], position: number): number {
  let address = 0;
  let weight = 1;
  for (const dimension of dimensions.toReversed()) {
    const length = lengthOf(dimension);
    const digit = Math.floor(position / weight) % length;
    address += weight * (dimension.left >= dimension.right ? digit : length - 1 - digit);
    weight *= length;
  }
  return address;
}

interface Access {
  readonly address: RtlSignal;
  /** 1 when every index lies in its dimension. Missing where an address out of range says that already. */
  readonly inRange: RtlSignal | undefined;
  /** What is selected within the word. */
  readonly rest: Place;
}

/** Out of range, a read gives `x` and so may give any word. A write must do nothing, and a two-state read must give 0. */
type Use = 'read' | 'write' | 'two-state read';

function accessTo({ variable }: Words, place: Place, use: Use): Access {
  const { dimensions, element } = unpackedParts(variable.type);
  const outer = place.indices.filter(({ indexing }) => dimensions.some((each) => each === indexing.array));
  const inner = place.indices.slice(outer.length);
  const position = Math.floor((inner.at(0)?.base ?? Math.max(place.offset, place.low)) / element.width);
  let fixed = addressAt(dimensions, position);
  let inRange: RtlSignal | undefined;
  const terms = outer.map(({ signal, indexing }) => {
    const { zero, reversed, count, stride } = indexing;
    const weight = stride / element.width;
    if (reversed) fixed -= (count - 1) * weight;
    const upward = new DynamicIndex(
      signal,
      { ...indexing, zero: reversed ? zero - count + 1 : zero, reversed: false },
      0,
      signal.type.signed,
    );
    const step = upward.position(use !== 'read');
    const isChecked = use === 'write' ? dimensions.length > 1 : use === 'two-state read';
    if (isChecked && 2 ** step.width > count) {
      const fits = compare('lt', step, constantLike(step, BigInt(count)));
      inRange = inRange ? both(inRange, fits) : fits;
    }
    return scaled(step, weight);
  });
  if (fixed !== 0 || terms.length === 0) terms.push(numberBits(Math.max(1, bitsToCount(fixed + 1)), BigInt(fixed)));
  const width = Math.max(1, bitsToCount(variable.type.width / element.width));
  const address =
    terms.length === 1
      ? terms[0]
      : terms.map((term) => resize(term, width)).reduce((sum, term) => binary('add', sum, term));
  const start = position * element.width;
  const wholeWord = place.lastSelect !== undefined && outer.includes(place.lastSelect);
  const limits = wholeWord ? { low: 0, end: element.width } : { low: place.low - start, end: place.end - start };
  return {
    address,
    inRange,
    rest: { ...place, ...limits, offset: place.offset - start, indices: inner, shift: -start },
  };
}

export function readWord(machine: Machine, words: Words, place: Place): Value {
  if (place.indices.length === 0 && !existing(place)) return readPlace(machine, { ...place, end: place.low });
  const { address, inRange, rest } = accessTo(words, place, place.type.fourState ? 'read' : 'two-state read');
  const word = plain(words.read(address, place.at));
  const source = inRange ? chosen(inRange, word, plain(numberBits(word.bits.width, 0n))) : word;
  return readPlace(machine, { ...rest, source });
}

export function writeWord(machine: Machine, words: Words, place: Place, value: Value): void {
  if (value.z) machine.host.addMask(words.variable);
  if (place.indices.length === 0 && !existing(place)) return;
  const { address, inRange, rest } = accessTo(words, place, 'write');
  const write = (lane: Place): void => {
    if (lane.indices.length > 0) {
      const { test, positions } = lane.indices[0].cases(place.at);
      if (positions.length > 0)
        machine.paths.branch(test, place.at, (arm) => arm < positions.length && write(placeAt(lane, positions[arm])));
      return;
    }
    const part = existing(lane);
    const reached = machine.paths.current.condition();
    const enable = inRange ? both(reached, inRange) : reached;
    if (!part || knownValue(enable) === 0n) return;
    words.write(address, part.offset, cast(sliceOf(value, part.skipped, part.width).bits, false), enable, place.at);
  };
  write(rest);
}
