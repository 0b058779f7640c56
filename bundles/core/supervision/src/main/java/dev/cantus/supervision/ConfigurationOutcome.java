package dev.cantus.supervision;

/**
 * What a component has made of its configuration, as a service.
 *
 * @param revision the configuration's {@link #REVISION}, or an empty text
 * @param refusal why it is refused, or an empty text. It starts with the key and a colon, if one key is to blame.
 * @param inForce whether the component runs on this configuration, or on an earlier one
 * @param severity that of the refusal
 */
public record ConfigurationOutcome(
        String pid, String revision, String refusal, boolean inForce, Problem.Severity severity) {
    /** The key with which the launcher tells apart the contents that a file has had. */
    public static final String REVISION = "service.revision";

    /** The framework property with which components only read their configuration, and start nothing. */
    public static final String CHECK_ONLY = "cantus.check";
}
