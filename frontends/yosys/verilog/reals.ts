/**
 * Warns of rounded real parameters. Yosys passes a real to an instance as text with six decimals, so `400e-9` arrives
 * as 0.
 */
import type { ReadDesignOptions, Warn } from '../../options.js';
import type { YosysMessage } from './messages.js';
import type { Stage } from './stage.js';

const replacement = /^Replacing floating point parameter (.+)\.([^.\s]+) = (\S+) with string/;
const override = /\.\s*([\w$]+)\s*\(([^()]*)/g;

/** Whether the text is a plain number that six decimals hold exactly. */
function isExact(text: string): boolean {
  const value = Number(text.replaceAll('_', ''));
  return /^\s*[-+]?\d/.test(text) && Number(value.toFixed(6)) === value;
}

/** Yosys does not say what the value was before. Only a literal in the statement shows that nothing was lost. */
function isHarmless(parameter: string, { file, line }: YosysMessage, stage: Stage): boolean {
  if (file === undefined || stage.setsByDefparam(parameter)) return false;
  const code = stage.statementsAt(file, line);
  const values = [...code.matchAll(override)].filter(([, name]) => name === parameter);
  return values.length > 0 && !code.includes('`') && values.every(([, , value]) => isExact(value));
}

/** Warns in our own words, unless the value is known to be exact. Returns whether the message was about a real. */
export function warnOfRoundedReal(
  message: YosysMessage,
  stage: Stage,
  { parameters = {} }: ReadDesignOptions,
  warn: Warn,
): boolean {
  const [, instance, parameter, value] = replacement.exec(message.text) ?? [];
  if (value === undefined) return false;
  const spans = message.file ? stage.spans(message.file, message.line) : [];
  // A message without a place in the user's sources is about the harness, which instantiates the top.
  const ofTop = spans.length === 0 && Object.hasOwn(parameters, parameter);
  if (ofTop ? isExact(String(parameters[parameter])) : isHarmless(parameter, message, stage)) return true;
  const name = /^\$\d+$/.test(parameter) ? `number ${parameter.slice(1)}` : `\`${parameter}\``;
  const owner = ofTop ? 'the top module' : `\`${instance}\``;
  warn(
    spans,
    'yosys-warning',
    `Yosys rounds the real parameter ${name} of ${owner} to six decimals, and uses ${value}`,
    'if the value has more decimals, the hardware may be wrong: pass it in a smaller unit, or as an integer',
  );
  return true;
}
