package dev.cantus.node.runtime;

import dev.cantus.node.Datagram;
import dev.cantus.node.spi.BusEvent;

/** A message as the slave services hand it out. */
record ReceivedDatagram(BusEvent message) implements Datagram {
    @Override
    public String subject() {
        return message.subject();
    }

    @Override
    public int sender() {
        return message.publisher();
    }

    @Override
    public byte[] data() {
        return message.copyPayload();
    }
}
