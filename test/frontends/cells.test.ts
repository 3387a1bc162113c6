/** Compares each cell type with Yosys's own Verilog model of it, which comes with the bundled Yosys. */
import { expect, test } from 'vitest';
import { rules } from '../../frontends/yosys/cell-types.js';
import { generator, randomBits } from '../support/differential/random.js';
import { expectAgreement, randomVectors, type Vector } from '../support/differential.js';
import { memoryTypes, models } from './models.js';
import { expectSameAsOriginals, failureOf, type Original, readModules } from './support.js';

/** A cell to try: its parameters as numbers or binary digits, and the widths of its ports. */
interface Variant {
  readonly type: string;
  readonly parameters?: Record<string, number | string>;
  readonly inputs: Record<string, number>;
  readonly outputs: Record<string, number>;
}

const below = generator(7);
const digits = (width: number): string => Array.from({ length: width }, () => below(2)).join('');
const binary = (value: number, width: number): string => value.toString(2).padStart(width, '0');

/** One module that holds all variants of a cell type. They read the low bits of shared inputs. */
async function holderOf(variants: readonly Variant[], vectorsFor): Promise<Original> {
  const { type } = variants[0];
  const ports: Record<string, { direction: string; bits: number[] }> = {};
  let next = 2;
  const declare = (name: string, direction: string, length: number): number[] => {
    ports[name] = { direction, bits: Array.from({ length }, () => next++) };
    return ports[name].bits;
  };
  for (const port of Object.keys(variants[0].inputs)) {
    declare(`in_${port}`, 'input', Math.max(...variants.map(({ inputs }) => inputs[port])));
  }
  const instances: string[] = [];
  const cells = variants.map(({ parameters = {}, inputs, outputs }, index) => {
    const connections = Object.fromEntries([
      ...Object.entries(inputs).map(([port, width]) => [port, ports[`in_${port}`].bits.slice(0, width)]),
      ...Object.entries(outputs).map(([port, width]) => [port, declare(`out${index}_${port}`, 'output', width)]),
    ]);
    const values = Object.entries(parameters).map(([name, value]) => {
      return `.${name}(${typeof value === 'string' ? `${value.length}'b${value}` : value})`;
    });
    const wires = [
      ...Object.entries(inputs).map(([port, width]) => `.${port}(in_${port}[${width - 1}:0])`),
      ...Object.keys(outputs).map((port) => `.${port}(out${index}_${port})`),
    ];
    instances.push(`\\${type} ${values.length > 0 ? `#(${values})` : ''} cell${index} (${wires});`);
    return { type, parameters, connections };
  });
  const netlist = await readModules({ holder: { ports, cells: { ...cells } } });
  const header = Object.entries(ports).map(
    ([name, { direction, bits }]) => `${direction} [${bits.length - 1}:0] ${name}`,
  );
  const model = `${type === '$lut' ? models.get('$bmux') : ''}\n${models.get(type)}`;
  const source = `${model}\nmodule holder (${header});\n${instances.join('\n')}\nendmodule`;
  return { name: type, netlist, source, vectors: vectorsFor(netlist, type) };
}

async function holdersOf(variants: readonly Variant[], vectorsFor): Promise<Original[]> {
  const types = [...new Set(variants.map(({ type }) => type))];
  const of = (type: string) => variants.filter((variant) => variant.type === type);
  return Promise.all(types.map((type) => holderOf(of(type), vectorsFor)));
}

const unaryTypes = 'not pos neg reduce_and reduce_or reduce_xor reduce_xnor reduce_bool logic_not';
const binaryTypes =
  'and or xor xnor add sub mul div mod divfloor modfloor pow shl shr sshl sshr shift shiftx ' +
  'lt le gt ge eq ne eqx nex logic_and logic_or alu';
const widths = [
  [1, 1, 1],
  [4, 4, 4],
  [3, 2, 7],
  [7, 3, 2],
  [2, 5, 4],
  [6, 4, 1],
  [36, 6, 40],
];

function operatorVariants(): Variant[] {
  const variants: Variant[] = [];
  for (const [A, B, Y] of widths) {
    for (const A_SIGNED of [0, 1]) {
      for (const name of unaryTypes.split(' ')) {
        variants.push({
          type: `$${name}`,
          parameters: { A_SIGNED, A_WIDTH: A, Y_WIDTH: Y },
          inputs: { A },
          outputs: { Y },
        });
      }
      for (const B_SIGNED of [0, 1]) {
        for (const name of binaryTypes.split(' ')) {
          // With a negative power Icarus departs from the standard: for a wide base, and an unsigned one of all ones.
          if (name === 'pow' && B_SIGNED && (Y > 32 || (!A_SIGNED && A >= Y && A > 1))) continue;
          const parameters = { A_SIGNED, B_SIGNED, A_WIDTH: A, B_WIDTH: B, Y_WIDTH: Y };
          const inputs = name === 'alu' ? { A, B, CI: 1, BI: 1 } : { A, B };
          const outputs = name === 'alu' ? { X: Y, Y, CO: Y } : { Y };
          variants.push({ type: `$${name}`, parameters, inputs, outputs });
        }
      }
    }
  }
  return variants;
}

function wordVariants(WIDTH: number, S_WIDTH: number): Variant[] {
  const word = (type: string, inputs: string[], outputs = ['Y'], widthOf = {}, parameters = {}): Variant => {
    const sized = (ports: string[]) => Object.fromEntries(ports.map((port) => [port, widthOf[port] ?? WIDTH]));
    return { type, parameters: { WIDTH, ...parameters }, inputs: sized(inputs), outputs: sized(outputs) };
  };
  return [
    word('$buf', ['A']),
    word('$mux', ['A', 'B', 'S'], ['Y'], { S: 1 }),
    word('$tribuf', ['A', 'EN'], ['Y'], { EN: 1 }),
    word('$pmux', ['A', 'B', 'S'], ['Y'], { B: WIDTH * S_WIDTH, S: S_WIDTH }, { S_WIDTH }),
    word('$bmux', ['A', 'S'], ['Y'], { A: WIDTH << S_WIDTH, S: S_WIDTH }, { S_WIDTH }),
    word('$demux', ['A', 'S'], ['Y'], { Y: WIDTH << S_WIDTH, S: S_WIDTH }, { S_WIDTH }),
    word('$bwmux', ['A', 'B', 'S']),
    word('$bweqx', ['A', 'B']),
    word('$fa', ['A', 'B', 'C'], ['X', 'Y']),
    word('$lcu', ['P', 'G', 'CI'], ['CO'], { CI: 1 }),
    word('$lut', ['A'], ['Y'], { Y: 1 }, { LUT: digits(2 ** WIDTH) }),
    word('$sop', ['A'], ['Y'], { Y: 1 }, { DEPTH: 2, TABLE: '0110000010011000010000001001'.slice(-4 * WIDTH) }),
    {
      type: '$slice',
      parameters: { OFFSET: S_WIDTH, A_WIDTH: 9, Y_WIDTH: WIDTH },
      inputs: { A: 9 },
      outputs: { Y: WIDTH },
    },
    {
      type: '$concat',
      parameters: { A_WIDTH: WIDTH, B_WIDTH: 2 },
      inputs: { A: WIDTH, B: 2 },
      outputs: { Y: WIDTH + 2 },
    },
  ];
}

function accumulatorVariants(Y: number): Variant[] {
  const terms = [
    [3, 2, 1, 0],
    [4, 0, 1, 1],
    [2, 3, 0, 1],
    [3, 0, 0, 0],
  ];
  const fields = terms.map(([a, b, signed, negated]) => `${binary(b, 3)}${binary(a, 3)}${negated}${signed}`);
  const CONFIG = fields.reverse().join('') + binary(3, 4);
  const sizes = (high: number, low: number): string => binary(high, 16) + binary(low, 16);
  const counts = { NPRODUCTS: 2, NADDENDS: 2, A_WIDTHS: sizes(3, 2), B_WIDTHS: sizes(2, 4), C_WIDTHS: sizes(4, 1) };
  const flags = { PRODUCT_NEGATED: '10', ADDEND_NEGATED: '01', A_SIGNED: '11', B_SIGNED: '01', C_SIGNED: '10' };
  const parameters = { A_WIDTH: 17, B_WIDTH: 2, Y_WIDTH: Y, CONFIG, CONFIG_WIDTH: CONFIG.length };
  return [
    { type: '$macc', parameters, inputs: { A: 17, B: 2 }, outputs: { Y } },
    { type: '$macc_v2', parameters: { ...counts, ...flags, Y_WIDTH: Y }, inputs: { A: 5, B: 6, C: 5 }, outputs: { Y } },
  ];
}

function portsOf(type: string): string[] {
  return /\((.*)\)/.exec(models.get(type) ?? '')?.[1].split(', ') ?? [];
}

function gateVariants(output: 'Y' | 'Q'): Variant[] {
  const types = [...models.keys()].filter((type) => /^\$_/.test(type) && type !== '$_FF_');
  return types
    .filter((type) => portsOf(type).includes(output))
    .map((type) => {
      const inputs = portsOf(type).filter((port) => port !== output);
      return { type, inputs: Object.fromEntries(inputs.map((port) => [port, 1])), outputs: { [output]: 1 } };
    });
}

function storageVariants(): Variant[] {
  const names = 'dff dffe adff adffe aldff aldffe dffsr dffsre sdff sdffe sdffce dlatch adlatch dlatchsr sr';
  return names.split(' ').flatMap((name) =>
    [0, 1, 2].map((round) => {
      const type = `$${name}`;
      const parameters: Record<string, number | string> = { WIDTH: 3 };
      for (const [, key] of models.get(type)?.matchAll(/parameter (\w+_(?:POLARITY|VALUE))/g) ?? []) {
        parameters[key] = key.endsWith('VALUE') ? digits(3) : round < 2 ? `${round}` : digits(1);
      }
      const inputs = portsOf(type).filter((port) => port !== 'Q');
      const sized = inputs.map((port) => [port, /^(D|AD|SET|CLR)$/.test(port) ? 3 : 1]);
      return { type, parameters, inputs: Object.fromEntries(sized), outputs: { Q: 3 } };
    }),
  );
}

/** One input changes at a time, so that nothing races. */
function storageVectors(netlist, type: string): Vector[] {
  const inputs = netlist.ports.filter(({ direction }) => direction === 'input');
  const clock = inputs.find(({ name }) => /^in_(C|CLK)$/.test(name))?.name;
  // These models wake only on edges, where hardware and rtlc follow a level. They agree after each clock edge.
  const ticks = /dffsr|aldff/i.test(type);
  const changing = inputs.filter(({ name }) => !ticks || name !== clock);
  return Array.from({ length: 240 }, () => {
    const { name, width } = changing[below(changing.length)];
    return { set: { [name]: randomBits(width, below) }, ...(ticks ? { tick: 1, clock } : {}) };
  });
}

test('combinational cells compute what their models do, over mixed widths and signs', async () => {
  const variants = [
    ...operatorVariants(),
    ...[wordVariants(1, 1), wordVariants(4, 3), accumulatorVariants(4), accumulatorVariants(9)].flat(),
    ...gateVariants('Y'),
  ];
  const holders = await holdersOf(variants, (netlist) => randomVectors(netlist, 150, 1));
  expect(holders.map(({ name }) => name).sort()).toEqual([...rules.keys()].sort());
  await expectSameAsOriginals(holders);
  await expectAgreement(holders.map((holder) => ({ ...holder, vectors: holder.vectors.slice(0, 40) })));
});

test('flip-flops and latches of every kind hold what their models do', async () => {
  const holders = await holdersOf([...storageVariants(), ...gateVariants('Q')], storageVectors);
  expect(holders).toHaveLength(15 + 128);
  // A model sees an edge where its inputs first leave `x`.
  await expectSameAsOriginals(holders.map((holder) => ({ ...holder, warmUp: 160 })));
});

test('the old collected memory cell reads and writes as its model does', async () => {
  const variants = ['00', '11', '10'].map((RD_TRANSPARENT, index): Variant => {
    const shape = { SIZE: 3, OFFSET: index % 2, ABITS: 2, WIDTH: 2, INIT: '100111', MEMID: 0 };
    const reads = { RD_PORTS: 2, RD_CLK_ENABLE: index === 2 ? '01' : '00', RD_CLK_POLARITY: '11', RD_TRANSPARENT };
    const writes = { WR_PORTS: 2, WR_CLK_ENABLE: '11', WR_CLK_POLARITY: '11' };
    const inputs = { RD_CLK: 2, RD_EN: 2, RD_ADDR: 4, WR_CLK: 2, WR_EN: 4, WR_ADDR: 4, WR_DATA: 4 };
    return { type: '$mem', parameters: { ...shape, ...reads, ...writes }, inputs, outputs: { RD_DATA: 4 } };
  });
  const vectors = Array.from({ length: 100 }, () => [
    {
      set: {
        in_RD_EN: below(4),
        in_RD_ADDR: below(16),
        in_WR_EN: below(16),
        in_WR_ADDR: below(16),
        in_WR_DATA: below(16),
      },
    },
    { set: { in_RD_CLK: 3, in_WR_CLK: 3 } },
    { set: { in_RD_CLK: 0, in_WR_CLK: 0 } },
  ]).flat();
  await expectSameAsOriginals([{ ...(await holderOf(variants, () => vectors)), warmUp: 3 }]);
});

test('every cell type that Yosys has a model of is compared with it, or knowingly dropped or refused', async () => {
  const types = (names: string): string[] => names.split(' ').map((name) => `$${name}`);
  const storage = [...storageVariants(), ...gateVariants('Q')].map(({ type }) => type);
  const compared = [...rules.keys(), ...storage, '$mem', ...memoryTypes];
  const harmless = types('scopeinfo specify2 specify3 specrule');
  const dropped = types('assert assume check cover fair live print');
  const refused = [
    ...types('allconst allseq anyconst anyinit anyseq initstate equiv ff _FF_ fsm'),
    ...types('future_ff get_tag set_tag original_tag overwrite_tag'),
  ];
  expect([...new Set([...compared, ...harmless, ...dropped, ...refused])].sort()).toEqual([...models.keys()].sort());

  const holding = (type: string) => ({ m: { cells: { $1: { type, attributes: { src: 'm.v:7' } } } } });
  for (const type of [...harmless, ...dropped]) {
    const codes: string[] = [];
    await readModules(holding(type), { onDiagnostic: ({ code }) => codes.push(code) });
    expect([type, codes]).toEqual([type, dropped.includes(type) ? ['dropped-logic'] : []]);
  }
  for (const type of refused) {
    expect(await failureOf(readModules(holding(type)))).toMatchObject({
      message: `rtlc has no hardware for a \`${type}\` cell`,
      spans: [{ file: 'm.v', line: 7 }],
      help: expect.stringMatching(/^run `(?!techmap)/),
    });
  }
});
