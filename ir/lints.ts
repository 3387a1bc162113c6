import { type Diagnostic, failAt, type Span } from './diagnostics.js';
import type { RtlNetlist } from './netlist.js';
import { suggest } from './suggest.js';

/** `allow` hides a lint, `warn` shows it, `deny` makes it an error, and `forbid` is a `deny` that cannot be lowered. */
export type LintLevel = 'allow' | 'warn' | 'deny' | 'forbid';

export const lintLevels: readonly LintLevel[] = ['allow', 'warn', 'deny', 'forbid'];

/** Every lint with its default level. */
const lints: ReadonlyMap<string, LintLevel> = new Map([
  ['undriven', 'deny'],
  ['multiple-drivers', 'deny'],
  ['latch', 'deny'],
  ['comb-loop', 'deny'],
  ['derived-clock', 'warn'],
  ['unknown-module', 'warn'],
  ['dropped-logic', 'warn'],
  ['unused-parameter', 'warn'],
  ['yosys-warning', 'warn'],
]);

/** Stands for every lint that would otherwise warn. */
const warningsGroup = 'warnings';

export interface LintOptions {
  /** Levels by lint name. In a list, a later entry overrides an earlier one. */
  readonly lints?: Readonly<Record<string, LintLevel>> | readonly (readonly [string, LintLevel])[];
  /** No lint is reported above this level. */
  readonly capLints?: LintLevel;
}

/** What a pass or back end reports. */
export interface Finding {
  readonly code: string;
  readonly message: string;
  readonly spans?: readonly Span[];
  readonly help?: string;
  /** Fixes the level. Without it a lint takes the level that the user chose, and anything else is a warning. */
  readonly level?: Diagnostic['level'];
}

function lower(level: LintLevel, cap: LintLevel): LintLevel {
  return lintLevels.indexOf(level) < lintLevels.indexOf(cap) ? level : cap;
}

function checkLevel(level: LintLevel): void {
  if (!lintLevels.includes(level)) failAt([], 'usage', `\`${level}\` is no lint level`, suggest(level, lintLevels));
}

/** Turns findings into diagnostics at the levels that the user chose. */
export class Reporter {
  readonly diagnostics: Diagnostic[] = [];
  readonly #chosen = new Map<string, LintLevel>();
  readonly #cap: LintLevel;
  readonly #seen = new Set<string>();
  #failed = false;

  constructor({ lints: chosen = [], capLints = 'forbid' }: LintOptions = {}) {
    checkLevel(capLints);
    this.#cap = capLints;
    const known = [...lints.keys(), warningsGroup];
    for (const [name, level] of Array.isArray(chosen) ? chosen : Object.entries(chosen)) {
      if (!known.includes(name)) failAt([], 'usage', `there is no lint \`${name}\``, suggest(name, known));
      checkLevel(level);
      if (this.#chosen.get(name) !== 'forbid') this.#chosen.set(name, level);
    }
  }

  /** Whether an error has been reported. */
  get failed(): boolean {
    return this.#failed;
  }

  report(finding: Finding, netlist?: RtlNetlist): void {
    const level = finding.level ?? this.#levelOf(finding.code, netlist);
    if (!level) return;
    const { code, message, spans = [], help } = finding;
    const diagnostic: Diagnostic = { level, code, message, spans, ...(help ? { help } : {}) };
    const key = JSON.stringify(diagnostic);
    if (this.#seen.has(key)) return;
    this.#seen.add(key);
    this.#failed ||= level === 'error';
    this.diagnostics.push(diagnostic);
  }

  #levelOf(code: string, netlist: RtlNetlist | undefined): Diagnostic['level'] | undefined {
    let level = this.#chosen.get(code) ?? lints.get(code) ?? 'warn';
    // The author of an imported design never met our defaults. Levels that the user asks for still count.
    if (netlist?.imported && !this.#chosen.has(code)) level = lower(level, 'warn');
    if (level === 'warn') level = this.#chosen.get(warningsGroup) ?? level;
    level = lower(level, this.#cap);
    if (level === 'allow') return undefined;
    return level === 'warn' ? 'warning' : 'error';
  }
}
