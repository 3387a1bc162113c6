import { RtlNetlist, uint } from '../../index.js';

export function build(body, name = 'top') {
  const m = new RtlNetlist(name);
  body(m);
  return m;
}

/** Outputs of one bit that are 0 where nothing assigns them. */
export function wires(m, ...names) {
  return names.map((name) => m.output(name, uint(1), { nopVal: 0 }));
}
