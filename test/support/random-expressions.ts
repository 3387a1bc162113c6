/** Makes random designs from a seed. They nest every operator in every other, with mixed widths and signedness. */
import { concat, constant, mux, RtlNetlist, type RtlSignal, replicate, sint, uint } from '../../index.js';
import { generator, randomBits } from './differential/random.js';

export function randomExpressions(seed: number, widths: readonly number[], outputs = 12): RtlNetlist {
  const below = generator(seed);
  const pick = <T>(choices: readonly T[]): T => choices[below(choices.length)];
  const m = new RtlNetlist(`expressions${seed}`);
  const pool: RtlSignal[] = widths.flatMap((width, at) => [
    m.input(`u${at}`, uint(width)),
    m.input(`s${at}`, sint(width)),
  ]);
  const as = (signal: RtlSignal, { width, signed }: RtlSignal['type']) =>
    signed ? signal.resize(width).asSigned() : signal.resize(width).asUnsigned();
  const leaf = () => {
    const width = pick(widths);
    return below(5) === 0 ? as(constant(randomBits(width, below), uint(width)), pick(pool).type) : pick(pool);
  };
  const build = (depth: number): RtlSignal => {
    if (depth === 0) return leaf();
    const any = () => build(below(depth));
    const a = build(depth - 1);
    const like = () =>
      below(4) === 0 ? as(constant(randomBits(a.width, below), uint(a.width)), a.type) : as(any(), a.type);
    const amount = () => (below(3) === 0 ? below(a.width + 2) : any().asUnsigned());
    const low = below(a.width);
    const bits = 1 + below(a.width);
    const result = pick<() => RtlSignal>([
      () => a[pick(['add', 'sub', 'mul', 'div', 'rem'] as const)](like()),
      () => a[pick(['and', 'or', 'xor'] as const)](like()),
      () => a[pick(['and', 'or', 'xor'] as const)](like()),
      () => a[pick(['eq', 'ne', 'lt', 'le', 'gt', 'ge'] as const)](like()),
      () => a[pick(['shl', 'shr', 'shr', 'rol', 'ror'] as const)](amount()),
      () => a[pick(['neg', 'not', 'asSigned', 'asUnsigned', 'reduceAnd', 'reduceOr', 'reduceXor'] as const)](),
      () => (a.width > 100 ? a : a[pick(['addFull', 'subFull', 'mulFull'] as const)](any())),
      () => mux(any().bit(0), a, like()),
      () => concat(a, any(), ...(below(2) ? [any()] : [])),
      () => replicate(a.resize(Math.min(a.width, 9)), 2 + below(3)),
      () => a.resize(pick(widths)),
      () => a.slice(low + below(a.width - low), low),
      () => a.part(any().asUnsigned(), below(2) ? 1 : bits),
    ])();
    const bounded = result.width > 300 ? result.resize(300) : result;
    if (below(6) === 0) pool.push(bounded);
    return bounded;
  };
  for (let at = 0; at < outputs; at++) {
    const value = build(1 + below(4));
    if (below(3) > 0) m.output(`y${at}`, value.type).assign(value);
    else {
      const wire = m.sig(`w${at}`, value.type, { nopVal: as(leaf(), value.type) });
      m.if(build(2).reduceOr(), () => wire.assign(value));
      m.output(`y${at}`, value.type).assign(wire);
      pool.push(wire);
    }
  }
  return m;
}
