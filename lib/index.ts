export {
  AluOperation,
  adder,
  adderSubtractor,
  alu,
  comparator,
  multiplier,
  parityChecker,
  parityGenerator,
  populationCount,
} from './arithmetic.js';
export { downCounter, lfsr, ringCounter, shiftRegister, upCounter } from './counters.js';
export { dualClockFifo, synchronizer } from './crossing.js';
export { dFlipFlop, dLatch, jkFlipFlop, srLatch, tFlipFlop } from './flip-flops.js';
export { asyncSram, dualPortRam, rom, singlePortRam, trueDualPortRam } from './memories.js';
export {
  decoder,
  demultiplexer,
  multiplexer,
  priorityEncoder,
  roundRobinArbiter,
  sevenSegmentDecoder,
} from './selection.js';
export { deserializer, fifo, serializer, skidBuffer } from './streams.js';
