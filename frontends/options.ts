/** The options of `readDesign`, which every reader receives. */
import type { Diagnostic, Span } from '../ir/support/diagnostics.js';

/** For Verilog, a string that spells a based literal, such as `8'hff`, is that number. */
export type DesignParameter = number | bigint | boolean | string;

/** The options of `readDesign`. */
export interface ReadDesignOptions {
  /** The name of the top module. It can be left out when only one module can be the top. */
  readonly top?: string;
  /** The argument of a generator function, or values for the parameters of a top module in Verilog. */
  readonly parameters?: Readonly<Record<string, DesignParameter>>;
  /** Verilog macros, with their text. */
  readonly defines?: Readonly<Record<string, string>>;
  /** Where to look for Verilog's included files and memory contents. */
  readonly includeDirectories?: readonly string[];
  /** A native Yosys to run in place of the bundled one. */
  readonly yosys?: string;
  /** Receives each warning. Errors are thrown, as a `DesignError`. */
  readonly onDiagnostic?: (diagnostic: Diagnostic) => void;
  /** @internal The parameters that were written as reals, which Verilog tells from integers even when they are whole. */
  readonly realParameters?: readonly string[];
  /** @internal Receives the path of each file that is read for Verilog sources, such as an included file. */
  readonly onFileUsed?: (path: string) => void;
}

export type Warn = (spans: readonly Span[], code: string, message: string, help?: string) => void;

export function warnerFor({ onDiagnostic }: ReadDesignOptions): Warn {
  return (spans, code, message, help) => {
    onDiagnostic?.({ level: 'warning', code, message, spans, ...(help ? { help } : {}) });
  };
}
