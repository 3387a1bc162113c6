/** The entry `rtlc/testing`: the conformance kit for back ends. */
export {
  type ConformanceJob,
  type ConformanceOptions,
  type ConformanceReport,
  type ConformanceRunner,
  checkConformance,
} from './conformance/conformance.js';
export type { PortValues } from './conformance/design.js';
