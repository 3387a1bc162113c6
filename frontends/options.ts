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
  /** Predefined macros to leave out. They are `SYNTHESIS` and `YOSYS`. */
  readonly undefine?: readonly string[];
  /** Where to look for the file of a module that the inputs do not define. It is `NAME.v` or `NAME.sv`. */
  readonly libraryDirectories?: readonly string[];
  /** Reads Verilog with this reader alone. By default it is rtlc's own, and Yosys for what that one cannot read. */
  readonly reader?: 'rtlc' | 'yosys';
  /** A native Yosys to run in place of the bundled one. It implies the reader `yosys`. */
  readonly yosys?: string;
  /** Receives each warning. Errors are thrown, as a `DesignError`. */
  readonly onDiagnostic?: (diagnostic: Diagnostic) => void;
  /** @internal The inputs that are file lists, whatever their extension. */
  readonly fileLists?: readonly string[];
  /** @internal Verilog files whose modules are used only where an instance needs them. */
  readonly libraryFiles?: readonly string[];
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
