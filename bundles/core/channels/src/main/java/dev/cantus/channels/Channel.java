package dev.cantus.channels;

import static java.util.Objects.requireNonNull;

import dev.cantus.api.Bulk;
import dev.cantus.api.EventChannel;
import dev.cantus.api.EventHandler;
import dev.cantus.api.EventQueue;
import dev.cantus.api.FaultHandler;
import dev.cantus.api.HardRealTimeChannel;
import dev.cantus.api.Interest;
import dev.cantus.api.LatestValue;
import dev.cantus.api.NonRealTimeChannel;
import dev.cantus.api.Periodic;
import dev.cantus.api.PeriodicPublisher;
import dev.cantus.api.Publisher;
import dev.cantus.api.Soft;
import dev.cantus.api.SoftPublisher;
import dev.cantus.api.SoftRealTimeChannel;
import dev.cantus.api.Sporadic;
import dev.cantus.api.SporadicPublisher;
import dev.cantus.api.Subscription;
import dev.cantus.node.spi.NodeFacade;
import dev.cantus.protocol.ChannelClass;
import dev.cantus.protocol.Contexts;
import dev.cantus.protocol.Names;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.directory.SubjectPattern;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A subject with a class: turns the API's terms into the protocol's, and opens handles. */
class Channel implements EventChannel {
    final Channels owner;

    private final String subject;
    private final @Nullable ChannelClass channelClass;

    Channel(Channels owner, String subject) {
        this(owner, subject, null);
    }

    Channel(Channels owner, String subject, @Nullable ChannelClass channelClass) {
        this.owner = owner;
        this.subject = Names.check("subject", subject);
        this.channelClass = channelClass;
    }

    @Override
    public final String subject() {
        return subject;
    }

    @Override
    public final Subscription subscribe(Interest interest, EventHandler handler, FaultHandler faults) {
        return open(new SubscriptionHandle.Handled(owner, subject, interest, requireNonNull(handler), faults));
    }

    @Override
    public final EventQueue subscribeQueued(Interest interest, FaultHandler faults) {
        return open(new SubscriptionHandle.Queued(owner, subject, interest, faults));
    }

    @Override
    public final LatestValue subscribeLatest(Interest interest, Duration promptness, FaultHandler faults) {
        return open(new SubscriptionHandle.Latest(owner, subject, interest, requireNonNull(promptness), faults));
    }

    void attach(SubscriptionHandle subscription) {
        subscription.subscribe(channelClass, null);
    }

    private <S extends SubscriptionHandle> S open(S subscriber) {
        attach(subscriber);
        return owner.keep(subscriber);
    }

    final SoftPublisher announceLocal(Terms terms, Contexts contexts) {
        if (contexts.isClaimed()) {
            throw new IllegalArgumentException(
                    "a local publisher cannot claim its subject, since the master does not know of it");
        }
        return owner.keep(new LocalPublisher(owner, subject, terms, contexts));
    }

    final BusPublisher.Queued announce(Terms terms, Contexts contexts, int queue, FaultHandler faults) {
        BusPublisher.Queued publication =
                new BusPublisher.Queued(owner, subject, channelClass == ChannelClass.HRT, faults);
        publication.attach(owner.facade().announce(subject, terms, contexts, queue, publication));
        return owner.keep(publication);
    }

    static final class OfHard extends Channel implements HardRealTimeChannel {
        OfHard(Channels owner, String subject) {
            super(owner, subject, ChannelClass.HRT);
        }

        @Override
        public PeriodicPublisher announce(Periodic wish, FaultHandler faults) {
            Terms.Periodic terms = new Terms.Periodic(
                    wish.bytes(),
                    wish.period().toNanos(),
                    wish.deadline().toNanos(),
                    wish.phase().map(Duration::toNanos).orElse(Terms.Periodic.OPEN_PHASE),
                    wish.priority().orElse(0));
            long freshForNs = wish.freshFor().map(Duration::toNanos).orElse(0L);
            BusPublisher.OfPeriodic publication = new BusPublisher.OfPeriodic(owner, subject(), faults);
            publication.attach(owner.facade()
                    .produce(
                            subject(),
                            terms,
                            new Contexts(wish.attributes(), wish.allowed())
                                    .withClaim(wish.isClaimed())
                                    .withAfter(wish.after().orElse(""))
                                    .withStallTolerance(wish.stallTolerance()
                                            .map(Duration::toNanos)
                                            .orElse(0L)),
                            freshForNs,
                            publication));
            return owner.keep(publication);
        }

        /** The minimum interval is the limit on a sporadic stream, whatever it is changed to, and the queue must not be. */
        @Override
        public SporadicPublisher announce(Sporadic wish, FaultHandler faults) {
            Terms.Sporadic terms = new Terms.Sporadic(
                    wish.bytes(), wish.minInterval().toNanos(), wish.deadline().toNanos());

            return announce(
                    terms,
                    new Contexts(wish.attributes(), wish.allowed()).withClaim(wish.isClaimed()),
                    NodeFacade.MAX_QUEUE_EVENTS,
                    faults);
        }
    }

    static final class OfSoft extends Channel implements SoftRealTimeChannel {
        OfSoft(Channels owner, String subject) {
            super(owner, subject, ChannelClass.SRT);
        }

        @Override
        public SoftPublisher announce(Soft wish, FaultHandler faults) {
            long expiryNs = wish.urgency().expiry().map(Duration::toNanos).orElse(Terms.Soft.NO_EXPIRY);
            Terms terms = new Terms.Soft(wish.bytes(), wish.urgency().deadline().toNanos(), expiryNs);
            Contexts contexts = new Contexts(wish.attributes(), List.of()).withClaim(wish.isClaimed());
            return wish.isLocal() ? announceLocal(terms, contexts) : announce(terms, contexts, wish.queue(), faults);
        }
    }

    static final class OfBulk extends Channel implements NonRealTimeChannel {
        OfBulk(Channels owner, String subject) {
            super(owner, subject, ChannelClass.NRT);
        }

        @Override
        public Publisher announce(Bulk wish, FaultHandler faults) {
            Terms terms = new Terms.Bulk(wish.bytes(), wish.priority());
            Contexts contexts = new Contexts(wish.attributes(), List.of()).withClaim(wish.isClaimed());
            return wish.isLocal() ? announceLocal(terms, contexts) : announce(terms, contexts, wish.queue(), faults);
        }
    }

    static final class OfPattern extends Channel {
        OfPattern(Channels owner, String pattern) {
            super(owner, new SubjectPattern(pattern).toString());
        }

        @Override
        void attach(SubscriptionHandle subscription) {
            subscription.subscribeMatching();
        }
    }
}
