'use strict';
// JSON as the protocol has it: integers of any size, and floats that are not finite.

const MAY_BE_SPECIAL = /[:,[]\s*-?(?:\d{16,}(?![\d.eE])|NaN|Infinity)/;
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|-?Infinity|NaN|-?\d[\d.eE+-]*/g;

/** Starts a string that stands in for a number which Node's own JSON would change. */
const MARK = `number-${Math.random().toString(36).slice(2)}:`;
const MARKED = new RegExp(`"${MARK}([^"]*)"`, 'g');

/**
 * Reads JSON. An integer that a number cannot hold exactly becomes a BigInt.
 *
 * @param {string} text
 * @returns {any}
 */
function parse(text) {
  if (!MAY_BE_SPECIAL.test(text)) {
    return JSON.parse(text);
  }
  const marked = text.replace(TOKEN, (token) => {
    const isLong = /^-?\d+$/.test(token) && !Number.isSafeInteger(Number(token));
    return isLong || /^(?:NaN|-?Infinity)$/.test(token) ? `"${MARK}${token}"` : token;
  });
  return JSON.parse(marked, (_key, value) => {
    if (typeof value !== 'string' || !value.startsWith(MARK)) {
      return value;
    }
    const token = value.slice(MARK.length);
    return /\d/.test(token) ? BigInt(token) : Number(token);
  });
}

/**
 * Writes JSON on one line. A date becomes its ISO 8601 text, and an undefined field is left out.
 *
 * @param {unknown} value
 * @returns {string}
 */
function stringify(value) {
  return JSON.stringify(value, replace).replace(MARKED, '$1');
}

/**
 * @this {any} the object that holds the value, from before any toJSON
 * @param {string} key
 * @param {any} value
 */
function replace(key, value) {
  switch (typeof value) {
    case 'bigint':
      return MARK + value;
    case 'number':
      if (Object.is(value, -0)) {
        return MARK + '-0.0';
      }
      // Spelled in full, a large float would pass for an exact integer.
      return Math.abs(value) <= Number.MAX_SAFE_INTEGER ? value : MARK + value.toExponential();
    case 'object':
    case 'function':
      if (value === null ? this[key] instanceof Date : !isData(value)) {
        const what = value === null ? 'an invalid Date' : `a ${value.constructor?.name}`;
        throw new TypeError(`"${key}" holds ${what}, which no row can hold`);
      }
      return ArrayBuffer.isView(value) ? Array.from(/** @type {any} */ (value)) : value;
    default:
      return value;
  }
}

/**
 * JSON.stringify would quietly turn these into {} or nothing.
 *
 * @param {object} value
 */
function isData(value) {
  return !(
    typeof value === 'function' ||
    value instanceof Map ||
    value instanceof Set ||
    value instanceof Promise
  );
}

module.exports = { parse, stringify };
