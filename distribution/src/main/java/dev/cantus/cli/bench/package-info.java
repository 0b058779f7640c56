/** {@code cantus bench}: each figure beside its baseline, from the same run. */
@NullMarked
package dev.cantus.cli.bench;

import org.jspecify.annotations.NullMarked;
