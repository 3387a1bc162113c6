import { RtlNetlist, uint } from 'rtlc';

/** Counts the cycles in which `en` is 1. */
export default function counter({ width = 8 }: { width?: number } = {}): RtlNetlist {
  const m = new RtlNetlist('counter');
  const clk = m.input('clk');
  const rst = m.input('rst');
  const en = m.input('en');
  const count = m.sig('count', uint(width), { clk, syncRst: rst, defVal: 0 });
  m.if(en, () => count.assign(count.add(1)));
  m.output('q', uint(width)).assign(count);
  return m;
}
