import { RtlNetlist, type RtlSignal, uint } from 'rtlc';

/**
 * The scaling workload: registers of 32 bits, each reset to its index. When enabled, `op` updates each to
 * previous + own, previous xor own rotated left by one, or previous − index, or holds it.
 */
export default function chain({ length = 100 }: { length?: number } = {}): RtlNetlist {
  const m = new RtlNetlist('chain');
  const domain = m.domain({ clk: m.input('clk'), syncRst: m.input('rst') });
  const [en, op] = [m.input('en'), m.input('op', uint(2))];
  let last: RtlSignal = m.input('d', uint(32));
  for (let index = 0; index < length; index++) {
    const [previous, own] = [last, domain.reg(`r${index}`, uint(32), index)];
    m.if(en, () => {
      m.switch(op)
        .case(0, () => own.assign(previous.add(own)))
        .case(1, () => own.assign(previous.xor(own.rol(1))))
        .case(2, () => own.assign(previous.sub(index)));
    });
    last = own;
  }
  m.output('q', uint(32)).assign(last);
  return m;
}
