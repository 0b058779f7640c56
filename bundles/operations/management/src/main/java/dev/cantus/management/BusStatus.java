package dev.cantus.management;

import dev.cantus.can.BitTiming;
import dev.cantus.node.spi.Membership;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.grants.FixedPlan;
import dev.cantus.scheduling.analysis.admission.ProvenRequirements;
import dev.cantus.scheduling.service.MasterService;
import dev.cantus.scheduling.service.MasterState;
import dev.cantus.supervision.Problem;
import dev.cantus.support.json.Json;
import dev.cantus.support.metrics.HostLateness;
import dev.cantus.support.text.Table;
import dev.cantus.support.text.Units;
import dev.cantus.support.text.Wording;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/** How a bus is doing, in words and as JSON. */
public record BusStatus(ManagedBus bus, Membership membership, Optional<MasterState> overview) {

    public boolean running() {
        return bus.facade().isBusRunning();
    }

    public String state() {
        if (bus.node().transport().listenOnly()) {
            return "listening only";
        }
        if (!membership.problem().isEmpty()) {
            return "cannot join: " + membership.problem();
        }
        if (bus.facade().health().isolated()) {
            return "isolated";
        }
        if (membership.plan() != null) {
            return running() ? "running" : "waiting for the time";
        }
        return !running() ? "waiting for a master" : membership.joined() ? "running" : "joining";
    }

    /** Returns whether the gateway does on the bus what it is meant to. */
    public boolean isWell() {
        return bus.node().transport().listenOnly() || state().equals("running");
    }

    public boolean leads() {
        return overview.filter(tables -> tables.duty() == MasterState.Duty.LEADING)
                .isPresent();
    }

    /** Returns for how many cycles this gateway's master has sent no trigger, if it has one. */
    public Optional<Long> lostCycles() {
        return overview.map(unused -> bus.master()).map(MasterService::lostCycles);
    }

    /** Returns the share of the hard window, or of a plan's round, that periodic streams or slots leave. */
    public Optional<Double> spareShare() {
        FixedPlan plan = membership.plan();
        return plan != null
                ? Optional.of(
                        1 - (double) plan.reservedNs() / (double) plan.bus().cycleNs())
                : overview.map(MasterState::proven)
                        .map(proven ->
                                Math.max(0, 1 - proven.periodicLoadNs() / (double) Math.max(1, proven.hardWindowNs())));
    }

    public String timing() {
        FixedPlan plan = membership.plan();
        return plan == null ? "master" : plan.timing();
    }

    public String text() {
        Table table = new Table(
                "bus", bus.name() + ", " + Wording.bus(bus.node().transport().timing()));
        table.row("state", state());
        bus.node().transport().status().forEach((key, value) -> {
            if (!key.startsWith("problem")) {
                table.row(key, value);
            }
        });
        table.row(
                "node",
                bus.facade().name()
                        + (membership.joined() ? ", number " + membership.number() : "")
                        + (overview.isPresent() ? ", master" : ""));
        BusParameters parameters = membership.bus();
        MasterService master = overview.isPresent() ? bus.master() : null;
        if (membership.plan() != null) {
            table.row("timing", timing());
        }
        if (parameters != null) {
            table.row(
                    membership.plan() == null ? "cycle" : "round",
                    Units.time(parameters.cycleNs()) + ", now number "
                            + bus.facade().cycle() + (master == null ? "" : ", " + master.lostCycles() + " lost"));
            HostLateness host = bus.node().lateness();
            table.row(
                    "host",
                    "%d of %d wake-ups were later than the budget of %s; the worst by %s"
                            .formatted(
                                    host.overBudget(),
                                    host.wakeUps(),
                                    Units.time(parameters.hostLatencyNs()),
                                    Units.time(host.worstNs())));
            HostLateness handlers = bus.facade().handlerLateness();
            if (handlers.wakeUps() > 0) {
                table.row(
                        "hard handlers",
                        "%d of %d started later than that; the worst by %s"
                                .formatted(handlers.overBudget(), handlers.wakeUps(), Units.time(handlers.worstNs())));
            }
        }
        overview.ifPresent(tables -> {
            ProvenRequirements proven = tables.proven();
            if (proven.rules().backups() > 0 || tables.duty() != MasterState.Duty.LEADING) {
                table.row("masters", new MasterStatus(tables).text());
            }
            table.row("policy", bus.policies().active());
            table.row(
                    "hard window",
                    "%s, %.0f%% taken"
                            .formatted(
                                    Units.time(proven.hardWindowNs()),
                                    100 * proven.periodicLoadNs() / Math.max(1, proven.hardWindowNs())));
            table.row(
                    "tables",
                    Wording.count(tables.roster().nodes().size(), "node") + ", "
                            + Wording.count(tables.roster().tags().size(), "subject") + ", "
                            + Wording.count(tables.roster().streams().size(), "stream"));
        });
        table.row(
                "losses",
                losses().isEmpty()
                        ? "none"
                        : losses().entrySet().stream()
                                .map(loss -> loss.getValue() + " " + loss.getKey())
                                .collect(Collectors.joining(", ")));
        bus.bridges().forEach(bridge -> table.row("bridge", bridge.text()));

        return table.toString();
    }

    public Json json() {
        BusParameters parameters = membership.bus();
        BitTiming timing = bus.node().transport().timing();
        MasterService master = overview.isPresent() ? bus.master() : null;
        HostLateness host = bus.node().lateness();
        return new Json()
                .put("bus", bus.name())
                .put("state", state())
                .put("timing", timing())
                .put("bitrate", timing.bitrate())
                .put("data_bitrate", timing.fd() ? Integer.valueOf(timing.dataBitrate()) : null)
                .put("transport", bus.node().transport().status())
                .put("name", bus.facade().name())
                .put("node", membership.joined() ? Integer.valueOf(membership.number()) : null)
                .put("master", master != null)
                .put(
                        "duty",
                        overview.map(tables -> new MasterStatus(tables).duty()).orElse(null))
                .put(
                        "backups",
                        overview.map(tables -> new MasterStatus(tables).backups())
                                .orElse(List.of()))
                .put("cycle", bus.facade().cycle())
                .putMicros("cycle_us", parameters == null ? null : Long.valueOf(parameters.cycleNs()))
                .putMicros("host_latency_us", parameters == null ? null : Long.valueOf(parameters.hostLatencyNs()))
                .put("late_wake_ups", host.overBudget())
                .putMicros("max_lateness_us", host.worstNs())
                .put("late_handlers", bus.facade().handlerLateness().overBudget())
                .putMicros(
                        "max_handler_lateness_us",
                        bus.facade().handlerLateness().worstNs())
                .put("cycles", master == null ? null : Long.valueOf(master.cycles()))
                .put("lost_cycles", master == null ? null : Long.valueOf(master.lostCycles()))
                .put("policy", master == null ? null : bus.policies().active())
                .putMicros(
                        "hard_window_us",
                        overview.map(tables -> tables.proven().hardWindowNs()).orElse(null))
                .put("spare_hard_capacity", spareShare().orElse(null))
                .put("losses", losses())
                .put("bridges", bus.bridges().stream().map(Bridge.Status::json).toList())
                .put("warnings", bus.facade().health().warnings())
                .put("notes", bus.notes().stream().map(Problem::text).toList());
    }

    private Map<String, Long> losses() {
        Map<String, Long> losses = new LinkedHashMap<>();
        bus.facade().losses().occurred().forEach((loss, count) -> losses.put(loss.label(), count));
        return losses;
    }
}
