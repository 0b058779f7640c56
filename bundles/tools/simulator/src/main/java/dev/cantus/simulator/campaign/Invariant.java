package dev.cantus.simulator.campaign;

/** What a campaign holds every trial to. */
public enum Invariant {
    REPLICAS_AGREE("replicas agree"),
    ONE_TAG("one subject has one tag"),
    NO_CHANGE_LOST("no accepted change is lost"),
    BULK_WHOLE_AND_ONCE("no bulk event is delivered damaged or twice"),
    DEADLINES_MET("no hard deadline is missed within the fault hypothesis"),
    RECOVERY("the system recovers"),
    NO_EXCEPTION("nothing throws");

    private final String text;

    Invariant(String text) {
        this.text = text;
    }

    public String text() {
        return text;
    }
}
