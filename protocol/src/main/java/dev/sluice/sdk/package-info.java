/** The SDK for plugins in Java; start at {@link dev.sluice.sdk.SluicePlugin}. May use protocol. */
@NullMarked
package dev.sluice.sdk;

import org.jspecify.annotations.NullMarked;
