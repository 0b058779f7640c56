/**
 * What passes over the control socket. The package is not exported: the command line, which is the only client, has
 * this jar on its class path.
 */
@NullMarked
package dev.cantus.console.wire;

import org.jspecify.annotations.NullMarked;
