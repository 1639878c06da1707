/**
 * Makes a page, and exports of its workflow graph, from a result or a manifest. Starts no process.
 * May use {@code result} and what that uses.
 */
@NullMarked
package dev.sluice.host.report;

import org.jspecify.annotations.NullMarked;
