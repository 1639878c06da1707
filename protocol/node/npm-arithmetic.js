'use strict';
// Mends, from outside, two faults of PluginFactory's `allowArithmeticExpressions`.

/** @typedef {import('./sluice-plugin.js').Row} Row */
/** @typedef {(message: string) => void} Warn */

/** Text that PluginFactory takes for a sum. With a `*` in it, it is one. */
const LIKE_A_SUM = /^\s*\d+(\.\d+)?(\s*[-+/]\s*\d+(\.\d+)?)*\s*$/;
const NAME = /"[^"]+"|'[^']+'|[A-Za-z_][\w-]*/g;

/**
 * Whether PluginFactory made this function. Nothing shows whether the option is on.
 *
 * @param {Function} execute
 */
function isFromFactory(execute) {
  return Function.prototype.toString.call(execute).includes('allowArithmeticExpressions');
}

/**
 * PluginFactory works out config from a call's last row, so this cuts the series wherever a field
 * that the config names changes.
 *
 * @param {Row[]} rows
 * @param {Row} config
 * @param {Warn} warn
 * @returns {Row[][]}
 */
function partsByConfig(rows, config, warn) {
  const names = Object.values(config).flatMap(operands);
  /** @type {Row[][]} */
  const parts = [[]];
  rows.forEach((row, index) => {
    const differs = (/** @type {string} */ name) =>
      row[name] !== rows[index - 1][name] || operands(row[name]).length > 0;
    const changed = index > 0 ? names.find(differs) : undefined;
    if (changed !== undefined) {
      parts.push([]);
      warn(
        `its config uses "${changed}", which differs between rows, so it gets them in separate` +
          ' calls; that is wrong for a plugin that needs the whole series',
      );
    }
    parts[parts.length - 1].push(row);
  });
  return parts;
}

/**
 * Puts back text, such as a date or a version, that came back as PluginFactory's sum of it.
 *
 * @param {Row[]} rows
 * @param {Row[]} outputs
 * @param {Warn} warn
 * @returns {Row[]}
 */
function keepText(rows, outputs, warn) {
  /** @type {Map<string, Set<unknown>>} */
  const sums = new Map();
  for (const row of rows) {
    for (const name of Object.keys(row).filter((key) => isAtRisk(row[key]))) {
      sums.set(name, (sums.get(name) ?? new Set()).add(sum(row[name])));
    }
  }
  return outputs.map((output, index) => {
    const inPlace = outputs.length === rows.length && output.timestamp === rows[index].timestamp;
    let kept = output;
    for (const [name, values] of sums) {
      if (Object.hasOwn(output, name) && values.has(output[name])) {
        const text = inPlace ? rows[index][name] : undefined;
        const restored = isAtRisk(text) && sum(text) === output[name];
        kept = restored ? { ...kept, [name]: text } : kept;
        warn(
          `PluginFactory took the text in "${name}" for a sum, so the plugin did not see it; the` +
            ` text ${restored ? 'is' : 'cannot be'} put back. If it is a sum, start it with =`,
        );
      }
    }
    return kept;
  });
}

/**
 * @param {unknown} value
 * @returns {string[]} the fields that it names, if it is an expression
 */
function operands(value) {
  const names = typeof value === 'string' && /^\s*=/.test(value) ? value.match(NAME) : null;
  return (names ?? []).map((name) => name.replace(/^["']|["']$/g, ''));
}

/**
 * Text such as '12' loses nothing as a number, and a plugin may mean to convert it.
 *
 * @param {unknown} value
 */
function isAtRisk(value) {
  return typeof value === 'string' && LIKE_A_SUM.test(value) && String(Number(value)) !== value;
}

/**
 * @param {string} text
 * @returns {number | undefined} what PluginFactory makes of it: nothing, after a leading zero
 */
function sum(text) {
  if (/(?<![\d.])0\d/.test(text)) {
    return undefined;
  }
  return text
    .replace(/\s/g, '')
    .split(/(?=[-+])/)
    .map((term) => term.split('/').map(Number))
    .map((factors) => factors.reduce((quotient, divisor) => quotient / divisor))
    .reduce((total, term) => total + term);
}

module.exports = { isFromFactory, keepText, partsByConfig };
