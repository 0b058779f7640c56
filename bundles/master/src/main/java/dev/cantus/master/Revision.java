package dev.cantus.master;

import dev.cantus.protocol.Roster;

/**
 * The cycles to come with a stream admitted or changed.
 *
 * @param entry the stream's row of the table
 * @param tellFromCycle the nodes are told once the cycles before this one have begun, since only then is it true
 */
record Revision(Outlook outlook, Roster.Entry entry, long tellFromCycle) {}
