/** Decides the level of each finding from the lint settings, and collects the diagnostics of a run. */
import type { Memory } from '../memory.js';
import type { RtlNetlist } from '../netlist.js';
import type { RtlSignal } from '../signal.js';
import { type Diagnostic, failAt, type Span } from '../support/diagnostics.js';
import { suggest } from '../support/suggest.js';
import { type LintLevel, lintGroups, lintLevels, lintNames, lintTable, warningsGroup } from './table.js';

export type { LintLevel };

/** The level of a lint or group. One that is set on a module, signal or memory has a reason. */
export interface LintSetting {
  readonly lint: string;
  readonly level: LintLevel;
  readonly reason?: string;
}

export interface LintOptions {
  /** Levels by the name of a lint or group. A later entry overrides an earlier one, unless that forbids. */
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
  /** @internal Takes the place of `help` in an imported module, whose author does not use the builder. */
  readonly verilogHelp?: string;
  /** Fixes the level. Without it a lint takes the level that the user chose, and anything else is a warning. */
  readonly level?: Diagnostic['level'];
  /** @internal Takes the place of the lint's own default. The levels that the user chose still count. */
  readonly defaultLevel?: LintLevel;
  /** What the finding is about. Levels that are set on these count, and of two the later wins. */
  readonly subjects?: readonly (RtlSignal | Memory)[];
}

/** Findings beyond these numbers are only counted. One line in a generator's loop can cause thousands. */
const shownOfLint = 20;
const shownOfLine = 5;

/** The findings of one lint at one level. */
interface Tally {
  shown: number;
  hidden: number;
  /** Where the diagnostic that counts the hidden ones stands. */
  summaryAt?: number;
  readonly byLine: Map<string, number>;
}

function lower(level: LintLevel, cap: LintLevel): LintLevel {
  return lintLevels.indexOf(level) < lintLevels.indexOf(cap) ? level : cap;
}

function checkLevel(level: LintLevel): void {
  if (!lintLevels.includes(level)) failAt([], 'usage', `\`${level}\` is no lint level`, suggest(level, lintLevels));
}

function checkLintName(name: string): void {
  if (!lintNames.includes(name)) failAt([], 'usage', `there is no lint \`${name}\``, suggest(name, lintNames));
}

/** Gives signals from an imported module the default levels that they had there, once they lie in a generated one. */
export const importedLevels: readonly LintSetting[] = [...lintTable].flatMap(
  ([lint, { level, imported = lower(level, 'warn') }]) =>
    imported === level ? [] : [{ lint, level: imported, reason: 'it comes from an imported module' }],
);

/** Whether a setting names a lint, or a group with fixed members that holds it. */
export function covers({ lint }: LintSetting, code: string): boolean {
  return lint === code || (lintGroups.get(lint)?.includes(code) ?? false);
}

/**
 * The level that results from the settings, which are listed outermost first. The remark explains the level if a
 * setting in the design affected it.
 */
function resolve(
  code: string,
  settings: readonly LintSetting[],
  imported: boolean,
  standard: LintLevel = lintTable.get(code)?.level ?? 'warn',
): [LintLevel, remark?: string] {
  // An imported design was not written with rtlc's defaults in mind. Levels that the user asks for still apply.
  let level = imported ? (lintTable.get(code)?.imported ?? lower(standard, 'warn')) : standard;
  let warnings: LintLevel = 'warn';
  let remark: string | undefined;
  const outcome = (): LintLevel => (level === 'warn' ? warnings : level);
  for (const setting of settings) {
    if (!covers(setting, code) && setting.lint !== warningsGroup) continue;
    const before = outcome();
    if (before === 'forbid') {
      if (setting.reason && setting.level !== 'forbid' && setting.level !== 'deny')
        remark = `the lint is forbidden, so the design cannot lower it to \`${setting.level}\``;
      continue;
    }
    if (setting.lint !== warningsGroup) level = setting.level;
    else if (warnings !== 'forbid') warnings = setting.level;
    if (outcome() !== before) remark = setting.reason && `the design sets \`${setting.level}\`: ${setting.reason}`;
  }
  return [outcome(), remark];
}

/** Turns findings into diagnostics at the levels that the user chose. */
export class Reporter {
  readonly diagnostics: Diagnostic[] = [];
  readonly #chosen: LintSetting[] = [];
  readonly #cap: LintLevel;
  readonly #seen = new Set<string>();
  readonly #tallies = new Map<string, Tally>();
  #failed = false;

  constructor({ lints: chosen = [], capLints = 'forbid' }: LintOptions = {}) {
    checkLevel(capLints);
    this.#cap = capLints;
    for (const [lint, level] of Array.isArray(chosen) ? chosen : Object.entries(chosen)) {
      checkLintName(lint);
      checkLevel(level);
      this.#chosen.push({ lint, level });
    }
  }

  /** Whether an error has been reported. */
  get failed(): boolean {
    return this.#failed;
  }

  /** Whether a finding of a lint would be shown in a module, under further settings of its subjects. */
  shows(code: string, netlist: RtlNetlist, own: readonly LintSetting[] = []): boolean {
    return this.#levelOf(code, netlist, own)[0] !== undefined;
  }

  report(finding: Finding, netlist?: RtlNetlist): void {
    const { code, message, spans = [], subjects = [] } = finding;
    const own = subjects.flatMap(({ lints }) => lints ?? []);
    const module = netlist ?? subjects[0]?.netlist;
    const [level, remark] = finding.level ? [finding.level] : this.#levelOf(code, module, own, finding.defaultLevel);
    if (!level) return;
    const help = [(module?.imported && finding.verilogHelp) || finding.help, remark].filter(Boolean).join('\n');
    const diagnostic: Diagnostic = { level, code, message, spans, ...(help ? { help } : {}) };
    const key = JSON.stringify(diagnostic);
    if (this.#seen.has(key)) return;
    this.#seen.add(key);
    this.#failed ||= level === 'error';
    if (lintTable.has(code)) this.#addOrCount(diagnostic);
    else this.diagnostics.push(diagnostic);
  }

  #addOrCount(diagnostic: Diagnostic): void {
    const { level, code, spans } = diagnostic;
    const tally: Tally = this.#tallies.get(`${level} ${code}`) ?? { shown: 0, hidden: 0, byLine: new Map() };
    this.#tallies.set(`${level} ${code}`, tally);
    const line = spans[0]?.line ? `${spans[0].line} ${spans[0].file}` : undefined;
    const onLine = line ? (tally.byLine.get(line) ?? 0) : 0;
    if (tally.shown < shownOfLint && onLine < shownOfLine) {
      tally.shown++;
      if (line) tally.byLine.set(line, onLine + 1);
      this.diagnostics.push(diagnostic);
      return;
    }
    tally.hidden++;
    tally.summaryAt ??= this.diagnostics.length;
    const message = `${tally.hidden} more ${tally.hidden > 1 ? 'findings of this lint are' : 'finding of this lint is'} not shown`;
    this.diagnostics[tally.summaryAt] = { level, code, message, spans: [] };
  }

  #levelOf(
    code: string,
    netlist: RtlNetlist | undefined,
    own: readonly LintSetting[],
    defaultLevel?: LintLevel,
  ): [Diagnostic['level'] | undefined, remark?: string] {
    const settings = [...this.#chosen, ...(netlist?.lints ?? []), ...own];
    const [chosen, remark] = resolve(code, settings, netlist?.imported ?? false, defaultLevel);
    const level = lower(chosen, this.#cap);
    return [level === 'allow' ? undefined : level === 'warn' ? 'warning' : 'error', remark];
  }
}
