'use strict';
// An Impact Framework plugin knows no BigInt, and the rows that it returns replace its inputs.

/** @typedef {import('./sluice-plugin.js').Row} Row */

/** Lists the fields of an input that its output lacks. The host removes them, and this field. */
const DROPPED = 'sluice:dropped';

/** One series on its way to a plugin and back. */
class Series {
  /** @type {Row[]} */
  #sent;

  /** @type {Map<number, bigint | null>} null where several integers round to one number */
  #exact = new Map();

  /** @param {Row[]} rows */
  constructor(rows) {
    this.#sent = rows;
  }

  /** @returns {Row[]} a copy for the plugin, with every number a float */
  inputs() {
    return copy(this.#sent, (integer) => {
      const rounded = Number(integer);
      const alone = !this.#exact.has(rounded) || this.#exact.get(rounded) === integer;
      this.#exact.set(rounded, alone ? integer : null);
      return rounded;
    });
  }

  /**
   * @param {Row[]} outputs
   * @returns {Row[]} what the host must be told to arrive at these rows
   */
  answer(outputs) {
    const sent = outputs.length === this.#sent.length ? this.#sent : [];
    return outputs.map((output, index) => {
      const row = this.#exact.size > 0 ? this.#restore(output, sent[index]) : output;
      const dropped = Object.keys(sent[index] ?? {}).filter(
        (name) => !Object.hasOwn(row, name) || row[name] === undefined,
      );
      return dropped.length > 0 ? { ...row, [DROPPED]: dropped } : row;
    });
  }

  /**
   * Gives a long integer that the plugin passed on its last digits back.
   *
   * @param {any} value
   * @param {any} before what was sent in its place
   * @returns {any}
   */
  #restore(value, before) {
    if (isContainer(value)) {
      return mapValues(value, (inner, key) => this.#restore(inner, before?.[key]));
    } else if ((typeof before === 'bigint' ? Number(before) : before) === value) {
      return before;
    } else if (this.#exact.get(value) === null) {
      throw new RangeError(
        `it moved one of several integers near ${value}, which JavaScript cannot tell apart;` +
          ' put them in quotes',
      );
    }
    return this.#exact.get(value) ?? value;
  }
}

/**
 * Returns a deep copy without BigInts.
 *
 * @param {any} value
 * @param {(integer: bigint) => number} [round]
 * @returns {any}
 */
function copy(value, round = Number) {
  if (typeof value === 'bigint') {
    return round(value);
  }
  return isContainer(value) ? mapValues(value, (inner) => copy(inner, round)) : value;
}

/** @param {unknown} value */
function isContainer(value) {
  return Array.isArray(value) || isObject(value);
}

/** @param {unknown} value */
function isObject(value) {
  return Object.prototype.toString.call(value) === '[object Object]';
}

/**
 * @param {any} container
 * @param {(value: any, key: string | number) => any} change
 */
function mapValues(container, change) {
  return Array.isArray(container)
    ? container.map(change)
    : Object.fromEntries(Object.entries(container).map(([key, v]) => [key, change(v, key)]));
}

module.exports = { Series, copy, isObject };
