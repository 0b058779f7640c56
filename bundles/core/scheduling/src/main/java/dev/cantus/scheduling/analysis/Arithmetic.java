package dev.cantus.scheduling.analysis;

/** What {@link Math} lacks in Java 17. */
public final class Arithmetic {
    private Arithmetic() {}

    public static long gcd(long a, long b) {
        return b == 0 ? a : gcd(b, a % b);
    }

    public static long ceilDiv(long dividend, long divisor) {
        return -Math.floorDiv(-dividend, divisor);
    }
}
