package dev.cantus.node.delivery;

import dev.cantus.node.spi.LossCounters;
import dev.cantus.protocol.StreamInfo;

/** The stream that a {@link DeliveryRecord} is about. The delivery thread reads only what no update changes. */
public interface ConsumedStream {
    StreamInfo stream();

    String subject();

    /** Returns the counters of the subscribing node. */
    LossCounters nodeLosses();

    /** Returns whether it has ended, of which the delivery thread may have missed being told. */
    boolean isClosed();
}
