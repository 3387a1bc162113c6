export const exitCodes = Object.freeze({
  success: 0,
  /** A fault in the input or the design. */
  fault: 1,
  usage: 2,
  /** A proof neither succeeded nor failed. */
  undecided: 3,
});
