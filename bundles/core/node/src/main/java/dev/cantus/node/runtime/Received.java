package dev.cantus.node.runtime;

import dev.cantus.node.Datagram;
import dev.cantus.node.core.Message;

/** A message as the slave services hand it out. */
record Received(Message message) implements Datagram {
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
