import { expect, test } from 'vitest';
import { DesignError, definePass, emit, optimize, RtlNetlist, uint } from '../../index.js';
import { assignment } from '../../ir/core/statements.js';
import { printNetlist } from '../../ir/design/print.js';
import { refusalOf } from '../support/errors.js';
import { interpret } from '../support/interpreter.js';
import { build, wires } from './build.js';
import { invariantFaults } from './invariants.js';
import { largeDesigns } from './large.js';
import { allowAll, messagesOf, text } from './support.js';

const counter = () =>
  build((m) => {
    const [clk, rst, en] = ['clk', 'rst', 'en'].map((name) => m.input(name));
    const count = m.sig('count', uint(8), { clk, syncRst: rst, defVal: 0 });
    m.if(en, () => count.assign(count.add(1)));
    m.output('q', uint(8)).assign(count);
    m.sig('unused').assign(en);
  });

const latching = (name) => build((m) => m.if(m.input('a'), () => m.output(name).assign(1)), name);

test('`optimize` lowers a copy', () => {
  const m = counter();
  const before = printNetlist(m);
  expect(text(optimize(m))).toMatchInlineSnapshot(`
    "
    reg count: uint(8) init 0
    flipflop count (rising clk, sync rst to 0)
    process count (rising clk, sync rst):
      if en: count.next = count + 1
    q = count
    "
  `);
  expect(printNetlist(m)).toBe(before);
});

test('one error carries the findings of all checks in all modules that are in use', () => {
  const m = build((m) => {
    const a = m.input('a');
    const spin = m.output('spin');
    m.instance('u', latching('inner'), { a, inner: m.output('y') });
    m.instance('idle', latching('unused'), { a });
    m.output('open');
    spin.assign(spin.not());
  });
  expect(() => optimize(m)).toThrow(DesignError);
  expect(messagesOf(m, { lints: { undriven: 'warn' } })).toMatchInlineSnapshot(`
    [
      "warning[undriven]: nothing drives the output \`open\`",
      "error[latch]: \`inner\` keeps its old value when \`a\` is 0",
      "error[comb-loop]: \`spin\` depends on itself",
    ]
  `);
});

test('findings in an imported module only warn', () => {
  const m = Object.assign(latching('y'), { imported: true });
  expect(messagesOf(m)).toEqual(['warning[latch]: `y` keeps its old value when `a` is 0']);
});

test('signals of width 0 raise no findings', () => {
  const m = build((m) => {
    const clk = m.input('clk');
    const none = m.input('none', uint(0));
    const looped = m.output('looped', uint(0));
    const held = m.output('held', uint(0));
    m.output('open', uint(0));
    m.output('idle', uint(0), { nopVal: none });
    m.output('stored', uint(0), { clk }).assign(none);
    m.addStatement(assignment(looped, none));
    m.addStatement(assignment(looped, looped));
    m.addStatement({ kind: 'if', branches: [{ condition: clk, body: [assignment(held, none)] }], otherwise: [] });
  });
  expect(messagesOf(m)).toEqual([]);
  expect(invariantFaults(optimize(m))).toEqual([]);
});

test('`optimize` runs just the chosen passes, children first', () => {
  const seen = [];
  const spy = definePass({
    name: 'spy',
    description: 'Notes what it sees',
    run(netlist, { design }) {
      seen.push([netlist.name, design.top.name, netlist.findSignal('unused') !== undefined]);
      return false;
    },
  });
  const m = build(
    (m) => m.instance('u', counter(), { clk: m.input('clk'), rst: 0, en: 1, q: m.output('q', uint(8)) }),
    'parent',
  );
  const result = optimize(m, { passes: [spy, 'remove-unconnected', spy] });
  expect(seen).toEqual([
    ['top', 'parent', true],
    ['parent', 'parent', false],
    ['top', 'parent', false],
    ['parent', 'parent', false],
  ]);
  expect(result.instances[0].module.statements.map(({ kind }) => kind)).toEqual(['if', 'assign']);
});

test('a back end gets its invariants whatever the chosen passes leave behind', () => {
  const extend = (body) => ({ name: 'extend', description: 'Adds logic', run: (m) => Boolean(body(m)) });
  const faults = {
    name: 'faults',
    extensions: [],
    emit: ({ top }) => `${top.ports.length} ports; ${invariantFaults(top)}`,
  };
  const slices = extend((m) => m.if(m.ports[2], () => m.output('flags', uint(4), { nopVal: 0 }).bit(2).assign(1)));
  expect(emit(counter(), faults, { passes: [slices] }).text).toBe('5 ports; ');
  const opening = { passes: [extend((m) => m.output('open'))], lints: { unused: 'allow' } };
  expect(refusalOf(() => emit(counter(), faults, opening))).toMatch('nothing drives');
});

test('wrong arguments are refused', () => {
  const calls = [
    () => optimize(counter(), { passes: ['merge-process'] }),
    () => optimize(counter(), { passes: 'merge-processes' }),
    () => optimize(counter(), { passes: [{ name: 'half' }] }),
    () => optimize(counter),
    () => optimize(counter(), { flaten: true }),
    () => emit(counter(), 'verilog', { powerupValues: false }),
  ];
  expect(calls.map(refusalOf)).toMatchInlineSnapshot(`
    [
      "there is no pass \`merge-process\`; did you mean \`merge-processes\`?",
      "\`passes\` is a list of passes or their names",
      "a pass needs a \`name\`, a \`description\` and a \`run\` function",
      "\`optimize\` needs an \`RtlNetlist\`",
      "there is no option \`flaten\`; did you mean \`flatten\`?",
      "there is no option \`powerupValues\`; did you mean \`powerUpValues\`?",
    ]
  `);
});

test('an expression that is shared at each of 60 levels stays small', () => {
  const m = build((m) => {
    let value = m.input('a', uint(8));
    for (let level = 0; level < 60; level++) value = value.add(value.not()).xor(value);
    const [y] = wires(m, 'y');
    m.if(value.bit(7), () => y.assign(1));
  });
  const result = optimize(m);
  expect(printNetlist(result).length).toBeLessThan(4000);
  expect(interpret(result).get('y')).toBe(0n);
});

test.each(Object.keys(largeDesigns))('%s lowers without a stack overflow, to a result of linear size', (name) => {
  const size = name === 'a chain of operators' ? 100_000 : 3000;
  const result = optimize(largeDesigns[name](size), allowAll);
  result.validate();
  expect(printNetlist(result).length).toBeLessThan(size * 400);
});

test('`optimize` hands over its warnings', () => {
  const m = new RtlNetlist('m');
  m.output('y');
  const seen: string[] = [];
  optimize(m, { lints: { undriven: 'warn' }, onDiagnostic: ({ level, code }) => seen.push(`${level} ${code}`) });
  expect(seen).toEqual(['warning undriven']);
});
