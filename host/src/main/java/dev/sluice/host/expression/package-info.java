/**
 * Expressions such as {@code =2*"cpu/energy"}: parsed into a tree, and never run as code. May use
 * {@code text}.
 */
@NullMarked
package dev.sluice.host.expression;

import org.jspecify.annotations.NullMarked;
