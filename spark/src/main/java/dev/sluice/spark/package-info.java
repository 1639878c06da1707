/**
 * Runs components as Spark tasks; start at {@code SparkBackend}. May use the host's engine and
 * plan, and is the only code that knows Spark.
 */
@NullMarked
package dev.sluice.spark;

import org.jspecify.annotations.NullMarked;
