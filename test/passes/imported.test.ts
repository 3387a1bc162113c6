import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { check, emit, mux, optimize, RtlNetlist, readDesign, uint } from '../../index.js';

/** A generated parent around an imported child, which has a register behind a mux, and on request a loop. */
function flattened(loop = false) {
  const child = Object.assign(new RtlNetlist('child'), { imported: true });
  const q = child.output('q', uint(4), { clk: child.input('clk'), defVal: 0 });
  const en = child.input('en');
  q.assign(mux(en, q.add(1), q));
  const ring = child.output('ring');
  ring.assign(loop ? ring.xor(en) : en);
  const top = new RtlNetlist('top');
  top.instance('u', child, {
    clk: top.input('clk'),
    en: top.input('en'),
    q: top.output('q', uint(4)),
    ring: top.output('ring'),
  });
  return optimize(top, { passes: [], flatten: true });
}

const errorsOf = (netlist) => check(netlist).flatMap(({ level, code }) => (level === 'error' ? [code] : []));

test('flattening an imported child leaves the lints of a generated parent as strict as they were', () => {
  const top = flattened(true);
  expect([top.imported, errorsOf(top)]).toEqual([false, []]);
  top.output('forgotten');
  expect(errorsOf(top)).toEqual(['undriven']);
});

test("the child's muxes are still raised to statements, and a stored design says so", async () => {
  const folder = mkdtempSync(join(tmpdir(), 'rtlc-imported-'));
  const file = join(folder, 'top.json');
  writeFileSync(file, emit(flattened(), 'json', { optimize: false }).text);
  const stored = await readDesign(file);
  rmSync(folder, { recursive: true });
  expect([stored.imported, stored.needsRaising]).toEqual([false, true]);
  const { statements } = optimize(flattened());
  expect(statements.flatMap((each) => each.body ?? []).map(({ kind }) => kind)).toEqual(['if']);
});
