package dev.cantus.cli.deploy;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * All that the gateway remembers of the deployed bundle of one name.
 *
 * @param offers the jars that the operator has given it, the newest first. It stays deployed as long as there is one.
 * @param tried the hash of the newest offer when that was last acted on, so that a restart does not act on it again
 * @param current what runs; or null for the shipped bundle of that name, or for nothing
 * @param earlier the good versions before it, the newest first
 * @param rejection why the last update was undone, or an empty text
 */
record Deployment(
        String name,
        List<Offer> offers,
        String tried,
        @Nullable StoredJar current,
        List<StoredJar> earlier,
        Probation probation,
        String rejection) {
    private static final int MAX_EARLIER = 3;

    /** A file of {@code deploy/}, by its name, or what came through {@code ctl} or the web. */
    record Offer(String file, StoredJar jar) {
        static final String UPLOADED = "";

        boolean isUploaded() {
            return file.equals(UPLOADED);
        }
    }

    /**
     * How far the current version is still under suspicion.
     *
     * @param update counts up with each update, and is the same for bundles that came together; 0 once the suspicion is over
     * @param unproven whether it has only waited so far, and has yet to be seen running
     * @param deaths how often the gateway has died with it
     */
    record Probation(int update, boolean unproven, int deaths) {
        static final Probation OVER = new Probation(0, false, 0);

        Probation unproven(boolean next) {
            return new Probation(update, next, deaths);
        }
    }

    static Deployment of(String name) {
        return new Deployment(name, List.of(), "", null, List.of(), Probation.OVER, "");
    }

    Optional<StoredJar> wanted() {
        return offers.stream().findFirst().map(Offer::jar);
    }

    Optional<StoredJar> before() {
        return earlier.stream().findFirst();
    }

    Deployment offering(Offer offer) {
        return withOffers(Stream.concat(Stream.of(offer), without(offer.file).offers.stream())
                .toList());
    }

    Deployment without(String file) {
        return withOffers(
                offers.stream().filter(offer -> !offer.file.equals(file)).toList());
    }

    /** An upload that a file has replaced does not come back when that file is deleted, unless a rollback has brought it back. */
    Deployment afterDeletionOf(String file) {
        boolean replacedUpload = offers.stream()
                .dropWhile(offer -> !offer.file.equals(file))
                .anyMatch(offer -> offer.isUploaded() && !offer.jar.equals(current));
        return (replacedUpload ? without(Offer.UPLOADED) : this).without(file);
    }

    Deployment afterRenaming(String file, String newName) {
        return withOffers(offers.stream()
                .map(offer -> offer.file.equals(file) ? new Offer(newName, offer.jar) : offer)
                .toList());
    }

    Deployment havingTried(StoredJar jar) {
        return new Deployment(name, offers, jar.hash(), current, earlier, probation, rejection);
    }

    /** A version that had failed is not kept to go back to. */
    Deployment updatedTo(StoredJar jar, boolean currentIsGood, Probation next) {
        List<StoredJar> kept = Stream.concat(Stream.ofNullable(currentIsGood ? current : null), earlier.stream())
                .filter(other -> !other.equals(jar))
                .distinct()
                .limit(MAX_EARLIER)
                .toList();
        return new Deployment(name, offers, tried, jar, kept, next, "");
    }

    Deployment rolledBack() {
        return new Deployment(
                name,
                offers,
                tried,
                before().orElse(null),
                earlier.stream().skip(1).toList(),
                Probation.OVER,
                "");
    }

    Deployment with(Probation next) {
        return new Deployment(name, offers, tried, current, earlier, next, rejection);
    }

    Deployment rejecting(String why) {
        return new Deployment(name, offers, tried, current, earlier, probation, why);
    }

    Stream<StoredJar> jars() {
        return Stream.of(offers.stream().map(Offer::jar), Stream.ofNullable(current), earlier.stream())
                .flatMap(jars -> jars);
    }

    private Deployment withOffers(List<Offer> next) {
        return new Deployment(name, next, tried, current, earlier, probation, rejection);
    }
}
