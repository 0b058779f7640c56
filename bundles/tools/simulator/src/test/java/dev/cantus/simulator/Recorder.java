package dev.cantus.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.api.Event;
import dev.cantus.api.EventChannel;
import dev.cantus.api.EventHandler;
import dev.cantus.api.Fault;
import dev.cantus.api.FaultHandler;
import dev.cantus.api.Subscription;
import dev.cantus.simulator.time.VirtualNetwork;
import java.util.ArrayList;
import java.util.List;

/** Keeps what a handle is told, and when. */
final class Recorder implements EventHandler, FaultHandler {
    final List<Event> events = new ArrayList<>();
    final List<Long> timesNs = new ArrayList<>();
    final List<Fault> faults = new ArrayList<>();

    private final VirtualNetwork network;

    Recorder(VirtualNetwork network) {
        this.network = network;
    }

    @Override
    public void onEvent(Event event) {
        events.add(event);
        timesNs.add(network.nowNs());
    }

    @Override
    public void onFault(Fault fault) {
        faults.add(fault);
    }

    Subscription subscribe(EventChannel channel) {
        return channel.subscribe(this, this);
    }

    /** Returns the first four bytes of each event. */
    List<Integer> numbers() {
        return events.stream().map(event -> event.buffer().getInt()).toList();
    }

    List<Integer> firstBytes() {
        return events.stream().map(event -> (int) event.payload()[0]).toList();
    }

    String refusal() {
        assertThat(faults).first().isInstanceOf(Fault.Refused.class);
        return ((Fault.Refused) faults.get(0)).reason();
    }
}
