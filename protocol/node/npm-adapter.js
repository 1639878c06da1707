'use strict';
// Runs an Impact Framework plugin from an npm package as a Sluice worker.

const { serve, log } = require('./sluice-plugin.js');
const { isFromFactory, keepText, partsByConfig } = require('./npm-arithmetic.js');
const { loadFunction, refusal } = require('./npm-loader.js');
const { Series, copy, isObject } = require('./npm-rows.js');

/** @typedef {import('./sluice-plugin.js').Row} Row */

/**
 * What the host sends as this worker's config.
 *
 * @typedef {object} Request
 * @property {string} root the package's folder, or one file
 * @property {string} subpath the module within the package
 * @property {string} method
 * @property {boolean} mapped whether the manifest gives it a mapping
 * @property {boolean} overlay whether node config is also laid over root config
 * @property {Row} [config] the plugin's root config
 * @property {Row} [metadata] the manifest's parameter-metadata
 * @property {Row} [node] the node config of one call
 */

/**
 * What both PluginFactory and the older `(globalConfig) => ({execute, metadata})` give.
 *
 * @typedef {object} Instance
 * @property {(inputs: Row[], nodeConfig?: Row) => unknown} execute
 * @property {Row} [metadata]
 */

/** Earlier releases had other names for ConfigError. */
const OLD_CONFIG_ERRORS = ['ConfigValidationError', 'GlobalConfigError'];

/** @type {Function} */
let factory;

/** @type {Instance} */
let shared;

/** @type {Set<string>} */
const warned = new Set();

/** @param {string} message */
function warnOnce(message) {
  if (!warned.has(message)) {
    warned.add(message);
    log(message, 'warning');
  }
}

/**
 * @param {Request} request
 * @param {Row | undefined} config
 * @returns {Promise<Instance>}
 */
async function instantiate({ method, metadata, mapped }, config) {
  const isClass = /^class\b/.test(Function.prototype.toString.call(factory));
  // The host applies the manifest's mapping, so the plugin is given an empty one.
  const mapping = mapped || factory.length > 2 ? {} : undefined;
  const instance = isClass ? undefined : await factory(copy(config), copy(metadata), mapping);
  if (typeof instance?.execute !== 'function') {
    throw refusal(`"${method}" is no plugin: it must be a function that returns {execute}`);
  }
  return instance;
}

/**
 * @param {Row[]} rows
 * @param {Request} request
 */
async function execute(rows, request) {
  const { node, overlay, config, method } = request;
  const instance = node && overlay ? await instantiate(request, { ...config, ...node }) : shared;
  if (node && !overlay && instance.execute.length < 2) {
    warnOnce(`${method} declares no parameter for node config, and may ignore it`);
  }
  const series = new Series(rows);
  const inputs = series.inputs();
  const mended = isFromFactory(instance.execute);
  const settings = { ...config, ...(overlay ? node : {}) };
  const answers = [];
  for (const part of mended ? partsByConfig(inputs, settings, warnOnce) : [inputs]) {
    const answer = await instance.execute(part, copy(node));
    if (!Array.isArray(answer) || !Array.from(answer).every(isObject)) {
      throw new TypeError(`${method} must return a list of rows from execute`);
    }
    answers.push(answer);
  }
  const outputs = answers.flat();
  return series.answer(mended ? keepText(rows, outputs, warnOnce) : outputs);
}

/**
 * Keeps what the protocol knows of a plugin's metadata.
 *
 * @param {Row | undefined} fields
 */
function declared(fields) {
  return Object.fromEntries(
    Object.entries(fields ?? {}).map(([name, about]) => [
      name,
      {
        unit: about?.unit,
        description: about?.description,
        'aggregation-method': about?.['aggregation-method'],
      },
    ]),
  );
}

/**
 * @param {any} error
 * @returns {never}
 */
function rethrow(error) {
  throw OLD_CONFIG_ERRORS.includes(error?.name)
    ? Object.assign(error, { name: 'ConfigError' })
    : error;
}

/** @param {Request} request */
async function start(request) {
  factory = await loadFunction(request.root, request.subpath, request.method);
  shared = await instantiate(request, request.config);
  const { inputs, outputs } = shared.metadata ?? {};
  adapter.metadata = { inputs: declared(inputs), outputs: declared(outputs) };
}

/** @type {import('./sluice-plugin.js').Plugin} */
const adapter = {
  name: 'npm adapter',
  setup: (request) => start(/** @type {Request} */ (request)).catch(rethrow),
  batch: (rows, request) => execute(rows, /** @type {Request} */ (request)).catch(rethrow),
};

serve(adapter);
