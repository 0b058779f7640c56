package dev.cantus.scheduling.analysis.packing;

/** A policy has returned, but with an order that cannot be relied on. The message says how, starting with "it". */
public final class UntrustedPolicyException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public UntrustedPolicyException(String how) {
        super(how);
    }
}
