package dev.cantus.example.tank;

import dev.cantus.api.EventChannels;
import dev.cantus.api.Soft;
import dev.cantus.api.TypedPublisher;
import java.time.Duration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** Serves requests for a batch: gives the controller its target, and replies with that. */
@Component
public final class Recipes {
    enum Size {
        SMALL,
        LARGE
    }

    record Order(Size batch) {}

    @Activate
    public Recipes(@Reference EventChannels channels) {
        var targets =
                channels.typed("tank/target", Target.class).announce(Soft.within(Duration.ofMillis(100)), Faults::log);
        channels.requests("tank/recipe", Order.class, Target.class).serve(order -> start(order, targets), Faults::log);
    }

    private static Target start(Order order, TypedPublisher<Target> targets) {
        Target target = new Target(order.batch() == Size.SMALL ? 300 : 700);
        if (!targets.publish(target).taken()) {
            throw new IllegalStateException("the target cannot be sent");
        }
        return target;
    }
}
