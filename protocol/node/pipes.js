'use strict';
// The real stdin and stdout, kept away from the plugin's code and from the programs that it starts.

const fs = require('node:fs');
const net = require('node:net');

const LINE_FEED = 10;
const FULL_PIPE_PAUSE_MILLISECONDS = 1;
const HOST_CHECK_MILLISECONDS = 1000;

let stdout = -1;

/**
 * Moves a pipe to a new descriptor, and puts another file in its place. Node has no dup2, but the
 * pipe can be opened again, and a new file takes the lowest free descriptor.
 *
 * @param {number} descriptor
 * @param {string} mode
 * @param {string} substitute
 * @returns {number} where the pipe is now; where it was, if the system does not allow this
 */
function movePipe(descriptor, mode, substitute) {
  let moved;
  try {
    if (!fs.fstatSync(descriptor).isFIFO()) {
      return descriptor;
    }
    fs.closeSync(fs.openSync(substitute, mode));
    moved = fs.openSync(`/dev/fd/${descriptor}`, mode);
  } catch {
    return descriptor;
  }
  fs.closeSync(descriptor);
  fs.openSync(substitute, mode);
  return moved;
}

/** From now on, all that is printed goes to stderr. Safe to repeat. */
function takeStdout() {
  if (stdout < 0) {
    // Only a pipe can be opened again without the two writing over each other.
    stdout = fs.fstatSync(2).isFIFO() ? movePipe(1, 'a', '/dev/fd/2') : 1;
    process.stdout.write = process.stderr.write.bind(process.stderr);
  }
}

/**
 * Writes to the real stdout, whole. Blocks. Ends the process if the host has gone.
 *
 * @param {string} text
 */
function write(text) {
  const bytes = Buffer.from(text);
  for (let written = 0; written < bytes.length; ) {
    try {
      written += fs.writeSync(stdout, bytes, written);
    } catch (error) {
      if (/** @type {NodeJS.ErrnoException} */ (error).code !== 'EAGAIN') {
        process.exit(1);
      }
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, FULL_PIPE_PAUSE_MILLISECONDS);
    }
  }
}

/**
 * Yields the lines of stdin. Only a line feed ends one. While the caller works on a line, stdin
 * does not keep the process alive, so that Node can tell when nothing is left to wait for.
 *
 * @returns {AsyncGenerator<string>}
 */
async function* lines() {
  const descriptor = movePipe(0, 'r', '/dev/null');
  /** @type {NodeJS.ReadableStream & {ref?: () => void, unref?: () => void}} */
  const stdin =
    descriptor === 0 ? process.stdin : new net.Socket({ fd: descriptor, writable: false });
  /** @type {string[]} */
  const waiting = [];
  /** @type {Buffer[]} */
  let parts = [];
  let ended = false;
  let wake = () => {};
  const endLine = () => {
    waiting.push(Buffer.concat(parts).toString());
    parts = [];
  };
  stdin.on('data', (/** @type {Buffer} */ chunk) => {
    let start = 0;
    for (let end; (end = chunk.indexOf(LINE_FEED, start)) >= 0; start = end + 1) {
      parts.push(chunk.subarray(start, end));
      endLine();
    }
    parts.push(chunk.subarray(start));
    wake();
  });
  stdin.on('end', () => {
    endLine();
    ended = true;
    wake();
    // A call may still be running. A blank line is harmless, and fails if nobody awaits the answer.
    setInterval(() => write('\n'), HOST_CHECK_MILLISECONDS).unref();
  });
  while (!ended || waiting.length > 0) {
    const line = waiting.shift();
    if (line === undefined) {
      stdin.ref?.();
      await new Promise((resolve) => (wake = () => resolve(null)));
      stdin.unref?.();
    } else if (line.trim() !== '') {
      yield line;
    }
  }
}

module.exports = { takeStdout, write, lines };
