package dev.cantus.example.tank;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cantus.api.Bulk;
import dev.cantus.api.EventChannels;
import dev.cantus.api.Publisher;
import dev.cantus.api.RequestChannel;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** Orders a small and a large batch in turn, each once the level of the last is reached. It rests while somebody holds another level. */
@Component
public final class Batches {

    private final RequestChannel<Recipes.Order, Target> recipes;
    private final Publisher log;
    private CompletableFuture<Target> last;
    private Recipes.Size size = Recipes.Size.SMALL;

    @Activate
    public Batches(@Reference EventChannels channels) {
        recipes = channels.requests("tank/recipe", Recipes.Order.class, Target.class);
        log = channels.nonRealTime("tank/log").announce(Bulk.upTo(200), Faults::log);
        last = order();
        channels.typed("tank/level", Level.class).subscribe(this::onLevel, Faults::log);
    }

    private void onLevel(Level now) {
        if (last.isCompletedExceptionally()) {
            last = order();
        } else if (last.isDone() && Math.abs(now.level() - last.join().level()) < 10) {
            log.publish(
                    ("a batch of " + last.join().level() + " l is done").getBytes(UTF_8), Map.of("batch", size.name()));
            size = size == Recipes.Size.SMALL ? Recipes.Size.LARGE : Recipes.Size.SMALL;
            last = order();
        }
    }

    private CompletableFuture<Target> order() {
        return recipes.call(new Recipes.Order(size), Duration.ofSeconds(5));
    }
}
