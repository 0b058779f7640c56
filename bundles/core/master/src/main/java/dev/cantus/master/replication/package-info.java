/** Keeps backups in step with the leader, update by update, and decides which master leads. */
@NullMarked
package dev.cantus.master.replication;

import org.jspecify.annotations.NullMarked;
