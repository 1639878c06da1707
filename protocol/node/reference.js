'use strict';
// The reference plugin of ../spec/reference-plugin.md, by which `sluice conform` tests this SDK.

const fs = require('node:fs');
const { serve, log, progress, ConfigError, InputValidationError } = require('./sluice-plugin.js');

/** @typedef {import('./sluice-plugin.js').Row} Row */

/** @type {Record<string, (row: Row) => Row | void>} */
const ACTIONS = {
  fail() {
    throw new InputValidationError('asked to fail');
  },
  print: () => console.log('printed by the plugin'),
  read: () => ({ read: fs.readFileSync(0).length }),
  log() {
    log('logged by the plugin', 'warning');
    progress(1, 2);
  },
  threads() {
    for (let line = 0; line < 4 * 5; line++) {
      log('x'.repeat(100_000), 'debug');
    }
  },
  node: () => ({ node: process.env.SLUICE_NODE }),
  grow: (row) => ({ text: 'x'.repeat(row.size) }),
};

/**
 * @param {Row} row
 * @param {Row} config
 */
function each(row, config) {
  const scaled = 'value' in row ? { scaled: row.value * config.factor } : {};
  return { ...row, ...scaled, ...(ACTIONS[row.do]?.(row) ?? {}) };
}

/**
 * @param {Row[]} rows
 * @param {Row} config
 */
function batch(rows, config) {
  return rows
    .filter((row) => row.do !== 'drop')
    .flatMap((row) => Array(row.do === 'copy' ? row.copies : 1).fill(each(row, config)));
}

serve({
  ...(process.argv[2] === 'batch' ? { batch } : { each }),
  metadata: { outputs: { scaled: { 'aggregation-method': 'sum' } } },
  setup(config) {
    if (config.refuse) {
      throw new ConfigError('asked to refuse');
    }
  },
});
