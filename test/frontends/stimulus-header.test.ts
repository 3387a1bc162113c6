import { describe, expect, test } from 'vitest';
import { readStimulus } from '../../frontends/stimulus/read.js';
import { enumeration, RtlNetlist, uint } from '../../index.js';

function designWith(inputs: Record<string, number>, outputs: Record<string, number> = {}): RtlNetlist {
  const m = new RtlNetlist('m');
  for (const [name, width] of Object.entries(inputs)) m.input(name, uint(width));
  for (const [name, width] of Object.entries(outputs)) m.output(name, uint(width));
  return m;
}

const counter = designWith({ clk: 1, reset: 1, en: 1 }, { q: 16 });

/** Each row as `cycle: port=value …`, and then the notes. */
function read(text: string, top: RtlNetlist = counter): string[] {
  const notes: string[] = [];
  const input = { file: 's.csv', text, encoding: 'utf8', compressed: false } as const;
  const { ports, rows } = readStimulus(input, top, { fourState: true, onNote: ({ message }) => notes.push(message) });
  const shown = (digits: string): string => (digits.includes('x') ? 'x' : String(Number.parseInt(digits, 2)));
  const lines = rows.map(({ cycle, cells }) => {
    const values = cells.flatMap((digits, at) => (digits ? `${ports[at].name}=${shown(digits)}` : []));
    return [`${cycle}:`, ...values].join(' ');
  });
  return [...lines, ...notes];
}

const clean = ['0: en=1 q=0', '1: en=0 q=7'];

test.each([
  'EN,Q\n1,0\n0,7',
  'en[0],q[15:0]\n1,0\n0,7',
  'En[0:0],Q [15 : 0]\n1,0\n0,7',
  'en,q(15 downto 0)\n1,0\n0,7',
  'en,q<15:0>\n1,0\n0,7',
  'cycle,en,q\n0,1,0\n1,0,7',
  'Cycle #,en,q\n1,1,0\n2,0,7',
  'Time (ns),en,q\n0,1,0\n10,0,7',
  'en,time,q,Step\n1,0 ns,0,1\n0,10 ns,7,2',
  '#,en,q\n1,1,0\n2,0,7',
  'en,q,Remarks\n1,0,wait, then "go"\n0,7,"two\nlines"',
  'comment,en,q\n# first,1,0\nreset,0,7',
  'en,q\n# reset\n1,0\n// then stop\n0,7',
  '```csv\nen,q\n1,0\n0,7\n```',
  '| en | q |\n|:--|--:|\n| 1 | 0 |\n| 0 | 7 |',
  'en q\n1 0\n0 7',
  'en  q   comment\n--  --  -------\n1 0 count up\n0   7',
  'cycle  en  q\n    0   1  0\n    1   0  7\n',
  'en,q\n１,０\n0,7',
])('%j reads as the clean file', (text) => {
  expect(read(text)).toEqual(clean);
});

describe.each([',', ';', '\t', '  '])('with %j between the cells', (delimiter) => {
  const table = (header: string): string => `${header}\n1,0\n0,7\n`.replaceAll(',', delimiter);
  const titles = [
    'Counter',
    'Counter test,,\n,,',
    'Test 1; second try, by Ann',
    '2024',
    'Reset',
    'Test of clk reset en and q',
    '# en q',
    'Inputs,Outputs',
    'The 5" "board',
    '"Two\nlines"',
    'Exported,2021-03-21\nWidth,16\nclk,100 MHz',
  ];

  test.each(titles)('the title %j is skipped', (title) => {
    expect(read(`${title}\n${table('en,q')}`)).toEqual(clean);
  });

  test.each(titles.filter((title) => title !== '# en q'))('a misspelt port under the title %j is named', (title) => {
    expect(() => read(`${title}\n${table('enn,q')}`)).toThrow('`m` has no port `enn`');
  });

  test('a misspelt port is named, with its place', () => {
    expect(() => read(`Counter\n\n${table('enn,q')}`)).toThrow(/row 3, column 1: `m` has no port `enn`.*s.csv:3:1/s);
    expect(() => read(`Counter\n${table('enn,qq')}`)).toThrow(/`enn`.*`qq`/s);
  });
});

test.each([
  ['enn\n1\nen\n0', 'no port `enn`'],
  ['enn,comment\n1,go\nen,comment\n0,stop', 'no port `enn`'],
  ['1,0\nen,q\n0,7', 'no port `1`'],
  ['en,result\n1,0', 'no port `result`'],
  ['en,result\n1,', 'no port `result`'],
  ['en,result\n1,ff', 'no port `result`'],
  ['en,rest\n1,high', 'did you mean `reset`?'],
  ['en,index\n1,5\n1,3', 'no port `index`'],
  ['en,time[7:0]\n1,0', 'no port `time[7:0]`'],
  ['en,EN\n1,0', '`en` has a column already'],
  ['q,q[15:0]\n1,0', '`q` has a column already'],
  ['cycle,comment\n0,go', 'names no port'],
  ['en,comment\n,go', 'only comments'],
  ['en,q\nbit,hex\n1,0', '`bit` is no value'],
  ['en,q\n#N/A,0', '`#N/A` is no value'],
  ['en,q,comment\n1,1,000,go', '`go` is under no port'],
  ['en  q\n    7', 'row 2 fills only 1 of 2 columns'],
  ['Title\nen,q\n1,2"', 'row 3 has a stray quote'],
  ['time  0     10\nclk   ___‾‾‾___', 'is a waveform'],
])('%j is refused', (text, message) => {
  expect(() => read(text)).toThrow(message);
});

test.each(['q[7:0]', 'q[16:0]', 'q[16:1]', 'q[0:15]', 'q[0]', 'en[1]'])('the range of %s does not fit', (name) => {
  expect(() => read(`${name}\n1`)).toThrow(`the range of \`${name}\` is not that of`);
});

test('a value that is also the name of a port does not turn a misspelt header into a title', () => {
  const top = designWith({ data: 4, x: 4, y: 4, z: 4, busy: 1 });
  top.input('mode', enumeration('Mode', ['idle', 'busy']));
  for (const text of ['dta\nx\n1', 'value\nx\n1', 'dta,yy\nx,z\n1,2', 'mdoe\nbusy\n1']) {
    expect(() => read(text, top), text).toThrow('row 1, column 1: `m` has no port');
  }
  expect(read('data\nx\n1', top)).toEqual(['0: data=x', '1: data=1']);
  expect(read('Points\nx,y,z\n1,2,3', top)).toEqual(['0: x=1 y=2 z=3']);
  expect(read('mode,comment\nBUSY,data\nidle,y', top)).toEqual(['0: mode=1', '1: mode=0']);
});

test('ports that differ only in case need their own case', () => {
  const top = designWith({ ab: 4, AB: 4, 'v[1]': 4, v: 2 });
  expect(read('AB,ab[3:0],V[1],V[1:0]\n1,2,9,3', top)).toEqual(['0: AB=1 ab=2 v[1]=9 v=3']);
  expect(() => read('Ab\n1', top)).toThrow('`Ab` may be `ab` or `AB`');
});

test('a port keeps a name such as `time`', () => {
  const top = designWith({ time: 8, cycle: 8, comment: 8 });
  expect(read('cycle,TIME,comment\n5,6,7', top)).toEqual(['0: cycle=5 time=6 comment=7']);
  expect(read('Time,time\n100,6', top)).toEqual(['0: time=6']);
  expect(read('cycle,cycle\n0,6', top)).toEqual(['0: cycle=6']);
  expect(read('cycle time\n5 6\n3 4', top)).toEqual(['0: cycle=5 time=6', '1: cycle=3 time=4']);
  expect(read('cycle  time\n    0     6', top)).toEqual([
    '0: time=6',
    'row 1, column 1: this column counts the cycles, so the port `cycle` has none',
  ]);
});

test('a name such as `time` is an error where it may be a misspelt port', () => {
  const top = designWith({ timer: 8, en: 1 });
  expect(() => read('time,en\n5,1', top)).toThrow('did you mean `timer`?');
  expect(read('time,timer\n5,1', top)).toEqual(['0: timer=1']);
  expect(read('time,en\n5 ns,1', top)).toEqual(['0: en=1']);
});

test.each([
  ['cycle,en\n0,1\n1,\n2,0', ['0: en=1', '1:', '2: en=0']],
  ['cycle,en\n1,1\n6,0\n,1', ['0: en=1', '5: en=0', '6: en=1', 'row 3 skips cycles']],
  ['cycle,en\n0,1\n0,0', ['0: en=1', '1: en=0', 'row 3: the cycles do not count up']],
  ['time,en\n0,1\n10,0\n50,1', ['0: en=1', '1: en=0', '2: en=1', 'row 4: the times are not evenly spaced']],
  ['en,comment\n,reset\n1,go', ['0: en=1', 'row 2 has only a comment']],
  ['en,Bemerkung\n1,los', ['0: en=1', '`Bemerkung` is no port and has no values']],
])('%j gives its cycles, with a note where it could mean something else', (text, wanted) => {
  expect(read(text)).toEqual(wanted.map((line) => (/^\d/.test(line) ? line : expect.stringContaining(line))));
});
