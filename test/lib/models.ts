/** Turns a software model of a part into test vectors with their expected outputs. Every value is a bigint. */
import { generator, randomBits } from '../support/differential/random.js';
import type { Case, Vector } from '../support/differential.js';

const exhaustiveBits = 10;

export const ones = (width) => (1n << BigInt(width)) - 1n;
export const bitOf = (value, position) => (value >> BigInt(position)) & 1n;
export const upTo = (length) => Array.from({ length }, (_, index) => index);

const inputsOf = ({ ports }) => ports.filter(({ direction, name }) => direction === 'input' && !/clk$/.test(name));
const fitted = ({ type, width }, bits) => (type.signed ? BigInt.asIntN : BigInt.asUintN)(width, bits);
const widthOf = (netlist) => inputsOf(netlist).reduce((sum, { width }) => sum + width, 0);

function everyInput(netlist) {
  return inputsOf(netlist).reduce(
    (sets, port) =>
      sets.flatMap((set) => upTo(2 ** port.width).map((bits) => ({ ...set, [port.name]: fitted(port, BigInt(bits)) }))),
    [{}],
  );
}

/** Resets and loads are rare, so that state has time to build up. */
export function randomInputs(netlist, count) {
  const below = generator(count);
  const draw = (port) =>
    /^(rst|load|preset|clear)$/.test(port.name) ? BigInt(below(20) === 0) : fitted(port, randomBits(port.width, below));
  return upTo(count).map(() => Object.fromEntries(inputsOf(netlist).map((port) => [port.name, draw(port)])));
}

export function caseOf(netlist, vectors: Vector[]): Case {
  return { name: `${netlist.name} of ${netlist.ports.map(({ width }) => width)}`, netlist, vectors };
}

/** Every input where there are few, and random ones otherwise. */
export function combinational(netlist, model): Case {
  const sets = widthOf(netlist) <= exhaustiveBits ? everyInput(netlist) : randomInputs(netlist, 150);
  return caseOf(
    netlist,
    sets.map((set) => ({ set, expect: model(set) })),
  );
}

/** A walk that tries every input in every state that the model can reach. */
function tour(sets, { start, next }) {
  const key = (state) => JSON.stringify(state, (_, value) => (typeof value === 'bigint' ? `${value}` : value));
  const tried = new Map();
  const wayOn = (from) => {
    const reached = new Map([[key(from), { state: from, way: [] }]]);
    for (const [name, { state, way }] of reached) {
      const count = tried.get(name) ?? 0;
      if (count < sets.length) {
        tried.set(name, count + 1);
        return [...way, sets[count]];
      }
      for (const set of sets) {
        const after = next(state, set);
        if (!reached.has(key(after))) reached.set(key(after), { state: after, way: [...way, set] });
      }
    }
    return [];
  };
  const walk = [];
  for (let state = start, way = wayOn(state); way.length > 0; way = wayOn(state)) {
    walk.push(...way);
    state = way.reduce(next, state);
  }
  return walk;
}

/**
 * Checks `outputs(state, inputs)` before each edge, and then takes `next(state, inputs)`. Parts with up to
 * `touredBits` of input are tried exhaustively.
 */
export function clocked(netlist, model, touredBits = 5): Case {
  const sets = widthOf(netlist) <= touredBits ? tour(everyInput(netlist), model) : randomInputs(netlist, 250);
  const clocks = netlist.ports.map(({ name }) => name).filter((name) => /clk$/.test(name));
  const level = (value) => Object.fromEntries(clocks.map((name) => [name, value]));
  let state = model.start;
  const vectors = sets.flatMap((set) => {
    const before = { set: { ...set, ...level(0) }, expect: model.outputs(state, set) };
    state = model.next(state, set);
    return [before, { set: level(1), expect: model.outputs(state, set) }];
  });
  return caseOf(netlist, vectors);
}
