/**
 * Yosys has no models of the cells for single memory ports. So Yosys collects them into a `$mem_v2`, and both forms are
 * compared with the model of that cell.
 */
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { generator, randomBits } from '../support/differential/random.js';
import { expectAgreement, type Vector } from '../support/differential.js';
import { requireTools, runTool } from '../support/tools.js';
import { memoryTypes, models } from './models.js';
import { expectSameAsOriginals, folderWith, type Original, readValid } from './support.js';

const below = generator(11);
const digits = (length: number): string => Array.from({ length }, () => below(2)).join('');
const constant = (value: number, length: number): string[] =>
  Array.from({ length }, (_, position) => String((value >> position) & 1));
const width = 4;
const addressBits = 3;
const writeCount = 3;

/** A memory with random ports. Only the second generation has wide ports, masks and resets. */
function randomModule(old: boolean) {
  const ports = {};
  let next = 2;
  const declare = (name: string, length: number, direction = 'input'): number[] => {
    ports[name] = { direction, bits: Array.from({ length }, () => next++) };
    return ports[name].bits;
  };
  const CLK = declare('clk', 1);
  const CLK_POLARITY = digits(1);
  const cell = (type: string, parameters: object, connections: object) => ({
    type: old ? type : `${type}_v2`,
    parameters: { MEMID: '\\ram', ABITS: addressBits, ...parameters },
    connections,
  });
  const shapeOf = (name: string) => {
    const wide = old ? 0 : below(3);
    return { WIDTH: width << wide, ADDR: [...constant(0, wide), ...declare(`${name}_address`, addressBits - wide)] };
  };
  const [size, start_offset] = below(3) > 0 ? [8, 0] : old ? [5, 2] : [4, 4];

  const initializers = [size, 2].map((WORDS, PRIORITY) => {
    const ADDR = constant(start_offset + PRIORITY, addressBits);
    const DATA = [...digits(WORDS * width)];
    const enable = old ? {} : { EN: [...(PRIORITY > 0 ? digits(width) : '1'.repeat(width))] };
    return cell('$meminit', { WIDTH: width, WORDS, PRIORITY }, { ADDR, DATA, ...enable });
  });
  const writes = Array.from({ length: writeCount }, (_, index) => {
    const { WIDTH, ADDR } = shapeOf(`w${index}`);
    const lane = 2 ** below(3);
    const EN = declare(`w${index}_enable`, WIDTH / lane).flatMap((bit) => Array(lane).fill(bit));
    const order = old ? { PRIORITY: index } : { PORTID: index, PRIORITY_MASK: '1'.repeat(index).padStart(3, '0') };
    const connections = { CLK, EN, ADDR, DATA: declare(`w${index}_data`, WIDTH) };
    return cell('$memwr', { WIDTH, CLK_ENABLE: '1', CLK_POLARITY, ...order }, connections);
  });
  const reads = [false, true, true, true].map((clocked, index) => {
    const { WIDTH, ADDR } = shapeOf(`r${index}`);
    const EN = clocked ? declare(`r${index}_enable`, 1) : ['1'];
    const connections = { CLK: clocked ? CLK : ['x'], EN, ADDR, DATA: declare(`r${index}_data`, WIDTH, 'output') };
    const timing = { WIDTH, CLK_ENABLE: clocked ? '1' : '0', CLK_POLARITY };
    if (old) return cell('$memrd', { ...timing, TRANSPARENT: clocked ? digits(1) : '0' }, connections);
    const collisions = Array.from({ length: writeCount }, () => (clocked ? 'oonnx'[below(5)] : 'o'));
    const maskOf = (kind: string): string => collisions.map((each) => Number(each === kind)).join('');
    // The first clocked port has no reset or power-up value, as a block RAM's.
    const reset = (name: string) => (index > 1 && below(2) ? declare(`r${index}_${name}`, 1) : ['0']);
    const value = (): string => (index > 1 ? digits(WIDTH) : 'x'.repeat(WIDTH));
    const masks = { TRANSPARENCY_MASK: maskOf('n'), COLLISION_X_MASK: maskOf('x'), CE_OVER_SRST: digits(1) };
    const values = { ARST_VALUE: value(), SRST_VALUE: value(), INIT_VALUE: value() };
    const resets = { ARST: reset('async_reset'), SRST: reset('reset') };
    return cell('$memrd', { ...timing, ...masks, ...values }, { ...connections, ...resets });
  });
  // Listed last first, so that their order cannot stand in for their priority.
  const cells = [...initializers, ...writes, ...reads].reverse().map((each, index) => [`$${index}`, each]);
  return { ports, memories: { ram: { width, size, start_offset } }, cells: Object.fromEntries(cells) };
}

/** Verilog for a module whose only cell is a `$mem_v2`. */
function sourceOf({ ports, cells }): string {
  const [{ parameters, connections }] = Object.values(cells);
  const names = new Map(
    Object.entries(ports).flatMap(([name, { bits }]) => bits.map((bit, index) => [bit, `${name}[${index}]`])),
  );
  const header = Object.entries(ports).map(
    ([name, { direction, bits }]) => `${direction} [${bits.length - 1}:0] ${name}`,
  );
  const values = Object.entries(parameters)
    .filter(([name]) => name !== 'MEMID')
    .map(([name, value]) => `.${name}(${value.length}'b${value})`);
  const wires = Object.entries(connections).map(
    ([port, bits]) => `.${port}({${bits.map((bit) => names.get(bit) ?? `1'b${bit}`).reverse()}})`,
  );
  return `${models.get('$mem_v2')}\nmodule holder (${header});\n\\$mem_v2 #(${values}) ram (${wires});\nendmodule`;
}

function vectorsFor({ ports }): Vector[] {
  const inputs = Object.entries(ports).filter(([name, { direction }]) => direction === 'input' && name !== 'clk');
  const draw = (name: string, length: number) =>
    /reset/.test(name) ? Number(below(6) === 0) : randomBits(length, below);
  return Array.from({ length: 60 }, () => [
    { set: Object.fromEntries(inputs.map(([name, { bits }]) => [name, draw(name, bits.length)])) },
    { set: { clk: 1 } },
    { set: { clk: 0 } },
  ]).flat();
}

test('memories with wide ports, byte enables, transparency and resets behave as the model does', async () => {
  requireTools('yosys');
  const modules = Object.fromEntries(Array.from({ length: 16 }, (_, index) => [`m${index}`, randomModule(index < 4)]));
  const path = folderWith({ 'uncollected.json': JSON.stringify({ modules }) });
  await runTool('yosys', ['-q', '-p', 'read_json uncollected.json; memory_collect; write_json collected.json'], path());
  const collected = JSON.parse(readFileSync(path('collected.json'), 'utf8')).modules;
  const cells = [modules, collected].flatMap(Object.values).flatMap((module) => Object.values(module.cells));
  expect([...new Set(cells.map(({ type }) => type))].sort()).toEqual(memoryTypes);

  const originals: Original[] = [];
  for (const top of Object.keys(modules)) {
    const source = sourceOf(collected[top]);
    const vectors = vectorsFor(modules[top]);
    for (const form of ['uncollected', 'collected']) {
      const netlist = await readValid(path(`${form}.json`), { top });
      originals.push({ name: `${top} ${form}`, netlist, source, top: 'holder', vectors });
    }
  }
  await expectSameAsOriginals(originals);
  await expectAgreement(originals.filter(({ name }) => name.endsWith(' uncollected')));
});
