/**
 * The bus guardian, which stands between a node and its port and lets through only what the master has allowed. It
 * knows nothing of the node's own tables or clock, so a fault in those cannot mislead it.
 */
@NullMarked
package dev.cantus.node.guardian;

import org.jspecify.annotations.NullMarked;
