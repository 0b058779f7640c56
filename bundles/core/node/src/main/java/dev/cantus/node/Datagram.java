package dev.cantus.node;

import org.osgi.annotation.versioning.ProviderType;

/** A message that was received. */
@ProviderType
public interface Datagram {
    /** Returns its subject. */
    String subject();

    /** Returns the number of the node that sent it. */
    int sender();

    /** Returns a copy of its data. */
    byte[] data();
}
