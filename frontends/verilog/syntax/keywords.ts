/**
 * The words that cannot be names. Those that only test benches use, such as `class` or `sequence`, are not among them:
 * old code has signals with those names, so the parser knows them by their place.
 */
function words(text: string): ReadonlySet<string> {
  return new Set(text.split(/\s+/));
}

export const netTypes = words('wire tri tri0 tri1 wand triand wor trior supply0 supply1 trireg uwire');
export const gateTypes =
  words(`and nand or nor xor xnor buf not bufif0 bufif1 notif0 notif1 pullup pulldown nmos pmos cmos
  rnmos rpmos rcmos tran tranif0 tranif1 rtran rtranif0 rtranif1`);
export const strengths = words(
  'supply0 supply1 strong0 strong1 pull0 pull1 weak0 weak1 highz0 highz1 small medium large',
);
export const builtinTypes = words(
  'reg logic bit byte shortint int longint integer time real realtime shortreal string',
);
/** The other words that start a type. */
export const typeKeywords = words('enum struct union signed unsigned void chandle event virtual type');

export const verilogKeywords =
  words(`always assign automatic begin case casex casez deassign default defparam disable else end
  endcase endfunction endgenerate endmodule endtask event for force forever fork function generate genvar if initial inout
  input integer join localparam macromodule module negedge output parameter posedge real realtime reg repeat scalared
  signed specify specparam task time unsigned vectored wait while ${[...netTypes, ...gateTypes].join(' ')}`);

export const systemVerilogKeywords =
  words(`${[...verilogKeywords, ...builtinTypes, ...typeKeywords].join(' ')} always_comb
  always_ff always_latch assert assume break const continue do endinterface endpackage export foreach iff import inside
  interface modport package packed priority ref return static typedef unique unique0 var`);

/** Declarations that hold no hardware, with the word that ends each. */
export const skippedBlocks: ReadonlyMap<string, string> = new Map(
  ['class', 'program', 'checker', 'property', 'sequence', 'clocking', 'config', 'specify'].map((word) => [
    word,
    `end${word}`,
  ]),
).set('covergroup', 'endgroup');
