package dev.cantus.simulator.campaign;

/** What a campaign holds every trial to. */
public enum Invariant {
    REPLICAS_AGREE("replicas agree"),
    ONE_TAG("one subject has one tag"),
    NO_CHANGE_LOST("no accepted change is lost"),
    BULK_WHOLE_AND_ONCE("no bulk event is delivered damaged or twice"),
    DEADLINES_MET("no hard deadline is missed within the fault hypothesis"),
    STALL_TOLERATED("a stall within a stream's tolerance loses no instance"),
    RECOVERY("the system recovers"),
    STARTS_IN_TIME("every stream runs within the stated time from power-on"),
    ANSWERED_IN_TIME("every request is answered within the stated time"),
    BACKUPS_STAY_IN_STEP("no backup leaves step without a cause"),
    STRAY_KEEPS_SILENT("a stray master is named, and never leads"),
    BUGS_CONTAINED("faulty firmware is named and contained"),
    NO_EXCEPTION("nothing throws");

    private final String text;

    Invariant(String text) {
        this.text = text;
    }

    public String text() {
        return text;
    }
}
