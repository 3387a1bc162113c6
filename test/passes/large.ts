/**
 * Designs of any size `n`, with long chains, many cases or a deep hierarchy. `pipeline.test.ts` checks that the passes
 * do not run out of stack on them, and that the size of the result is linear in `n`.
 *
 * That test measures neither time nor work, so it does not catch a pass that takes quadratic time. This is left to the
 * benchmark, which has its own designs in `bench/shapes.ts`: `npm run bench -- --part scaling`.
 */
import { type RtlNetlist, uint } from '../../index.js';
import { build } from './build.js';

const times = (n, make) => Array.from({ length: n }, (_, at) => make(at));

function chain(start, step, n) {
  let value = start;
  for (let at = 0; at < n; at++) value = at % 2 ? value.xor(step) : value.add(step);
  return value;
}

/** Targets that each follow the one before, so that no two can share a process. */
function rippling(m, n) {
  const wires = [m.input('a'), ...times(n, (at) => m.output(`y${at}`, uint(1), { nopVal: 0 }))];
  return (at) => () => wires[at + 1].assign(wires[at]);
}

export const largeDesigns = {
  'a chain of operators': (n) =>
    build((m) => {
      const a = m.input('a', uint(8));
      const y = m.output('y', uint(8), { nopVal: 0 });
      m.if(m.input('c'), () => y.assign(chain(a, m.input('b', uint(8)), n)));
    }),
  'a chain that many processes read': (n) =>
    build((m) => {
      const shared = chain(m.input('a', uint(8)), m.input('b', uint(8)), n);
      for (const at of times(n, Number))
        m.if(m.input(`c${at}`), () => m.output(`y${at}`, uint(8), { nopVal: 0 }).assign(shared));
    }),
  'a switch with a register in each case, on many clocks': (n) =>
    build((m) => {
      const cases = m.switch(m.input('s', uint(20)));
      const data = m.input('d');
      for (const at of times(n, Number))
        cases.case(at, () => m.output(`r${at}`, uint(1), { clk: m.input(`clk${at}`) }).assign(data));
    }),
  'a switch whose cases feed each other': (n) =>
    build((m) => {
      const cases = m.switch(m.input('s', uint(20)));
      const body = rippling(m, n);
      for (const at of times(n, Number)) cases.case(at, body(at));
    }),
  'an else-if chain whose arms feed each other': (n) =>
    build((m) => {
      const s = m.input('s', uint(20));
      const body = rippling(m, n);
      const arms = m.if(s.eq(0), body(0));
      for (let at = 1; at < n; at++) arms.elseIf(s.eq(at), body(at));
    }),
  'a switch with a latch in each case': (n) =>
    build((m) => {
      const cases = m.switch(m.input('s', uint(20)));
      const data = m.input('d');
      for (const at of times(n, Number)) cases.case(at, () => m.output(`y${at}`).assign(data));
    }),
  'registers on one clock and enable': (n) =>
    build((m) => {
      const clk = m.input('clk');
      const en = m.input('en');
      const stages = [m.input('d'), ...times(n, (at) => m.sig(`r${at}`, uint(1), { clk }))];
      for (const at of times(n, Number)) m.if(en, () => stages[at + 1].assign(stages[at]));
      m.output('q').assign(stages[n]);
    }),
  'a carry chain inside one vector': (n) =>
    build((m) => {
      const a = m.input('a', uint(n));
      const x = m.output('x', uint(n), { nopVal: 0 });
      for (let at = 1; at < n; at++) x.bit(at).assign(x.bit(at - 1).xor(a.bit(at)));
    }),
  'a false loop through a chain of operators': (n) =>
    build((m) => {
      const a = m.input('a', uint(2));
      const x = m.output('x', uint(2));
      x.assign(chain(x.shl(1), a, n));
    }),
  'a true loop through many wires': (n) =>
    build((m) => {
      const wires = times(n, (at) => m.sig(`w${at}`));
      for (const at of times(n, Number)) wires[at].assign(wires[(at + 1) % n].not());
      m.output('y').assign(wires[0]);
    }),
  'a deep hierarchy on a false loop': (n) => {
    let child: RtlNetlist | undefined;
    for (const at of times(n, Number)) {
      const inner = child;
      child = build((m) => {
        const a = m.input('a', uint(2));
        const y = m.output('y', uint(2));
        if (!inner) y.assign(a.shl(1));
        else m.instance('u', inner, { a: at < n - 1 ? a : y.xor(a), y });
      }, `level${at}`);
    }
    return child;
  },
};
