/** The netlist format of Yosys's `write_json` and `read_json`, from version 0.5 on. */

/** A net's number within its module, or a constant. Vectors list their least significant bit first. */
export type YosysBit = number | '0' | '1' | 'x' | 'z';

/**
 * A parameter or attribute: binary digits with the most significant first, text, or in old files an integer of up to
 * 32 bits. Text that could be taken for digits has a space appended.
 */
export type YosysValue = string | number;

/** Keys are names. One that the author chose and that starts with `$`, `\` or a digit has a `\` in front. */
export type Named<T> = Readonly<Record<string, T>>;

export type YosysDirection = 'input' | 'output' | 'inout';

export interface YosysVector {
  readonly bits: readonly YosysBit[];
  /** The lowest index in the source. */
  readonly offset?: number;
  /** 1 when the source counts from the most significant bit, as in `[0:7]`. */
  readonly upto?: number;
  readonly signed?: number;
}

export interface YosysPort extends YosysVector {
  readonly direction: YosysDirection;
}

export interface YosysObject {
  /** 1 when Yosys made the name up. */
  readonly hide_name?: number;
  readonly attributes?: Named<YosysValue>;
}

export interface YosysNet extends YosysVector, YosysObject {}

export interface YosysCell extends YosysObject {
  /** One of Yosys's own cell types, which start with `$`, or the name of a module. */
  readonly type: string;
  readonly parameters?: Named<YosysValue>;
  readonly port_directions?: Named<YosysDirection>;
  readonly connections?: Named<readonly YosysBit[]>;
}

export interface YosysMemory extends YosysObject {
  readonly width: number;
  readonly start_offset?: number;
  readonly size: number;
}

export interface YosysModule {
  readonly attributes?: Named<YosysValue>;
  readonly parameter_default_values?: Named<YosysValue>;
  /** In declaration order. */
  readonly ports?: Named<YosysPort>;
  readonly cells?: Named<YosysCell>;
  /** Memories whose ports are still separate cells. */
  readonly memories?: Named<YosysMemory>;
  readonly netnames?: Named<YosysNet>;
}

export interface YosysDesign {
  readonly creator?: string;
  readonly modules: Named<YosysModule>;
}
