package dev.cantus.example.panel;

import dev.cantus.api.Event;
import dev.cantus.api.EventHandler;
import dev.cantus.api.Subject;
import org.osgi.service.component.annotations.Component;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Shows the state of the door. Being a handler service with a subject is all that it takes to subscribe. */
@Component
@Subject("scale/door-open")
public final class DoorLamp implements EventHandler {
    private static final Logger LOG = LoggerFactory.getLogger(DoorLamp.class);

    @Override
    public void onEvent(Event event) {
        LOG.info("The door is {}", event.buffer().get() == 0 ? "shut" : "open");
    }
}
