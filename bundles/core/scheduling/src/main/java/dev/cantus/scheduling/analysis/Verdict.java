package dev.cantus.scheduling.analysis;

import java.util.function.Function;

/** The answer of an analysis: a proof, or a reason that is meant for the user. */
public sealed interface Verdict<T> {
    record Fits<T>(T proof) implements Verdict<T> {}

    record Unfit<T>(String reason) implements Verdict<T> {}

    /** Goes on from the proof, if there is one. */
    default <U> Verdict<U> then(Function<T, Verdict<U>> next) {
        return this instanceof Fits<T> fits ? next.apply(fits.proof()) : new Unfit<>(((Unfit<T>) this).reason());
    }

    default boolean fits() {
        return this instanceof Fits;
    }

    /** Returns the proof, which must exist. */
    default T get() {
        if (this instanceof Unfit<T> unfit) {
            throw new IllegalStateException(unfit.reason());
        }
        return ((Fits<T>) this).proof();
    }

    /** Returns the reason, or an empty text if it fits. */
    default String reason() {
        return "";
    }
}
