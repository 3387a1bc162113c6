import { check, RtlNetlist } from '../../../index.js';

export function built(build, options = {}) {
  const m = new RtlNetlist('top', options);
  build(m);
  return m;
}

/** The messages of one lint, which is turned on, for the module that `build` fills. */
export function found(code, build) {
  const diagnostics = check(built(build), { lints: { [code]: 'warn' } });
  return diagnostics.filter((each) => each.code === code).map(({ message }) => message);
}
