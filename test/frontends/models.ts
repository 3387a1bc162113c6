const resources = new URL('../../node_modules/@yowasp/yosys/gen/resources-yosys.js', import.meta.url);
const { share } = (await import(resources.href)).filesystem;
const library = `${share['simlib.v']}${share['simcells.v']}`;

/** Yosys's own Verilog model of each cell type, from the bundled Yosys. */
export const models: ReadonlyMap<string, string> = new Map(
  [...library.matchAll(/^module \\(\S+)[\s\S]*?^endmodule/gm)].map(([text, type]) => [type, text]),
);

/** The types that `memory-cells.test.ts` compares with a model. */
export const memoryTypes = ['$mem_v2', '$meminit', '$meminit_v2', '$memrd', '$memrd_v2', '$memwr', '$memwr_v2'];
