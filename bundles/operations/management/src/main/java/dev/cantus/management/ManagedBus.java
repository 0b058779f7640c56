package dev.cantus.management;

import dev.cantus.management.directory.BusDirectory;
import dev.cantus.management.directory.ListedGrants;
import dev.cantus.management.directory.SubjectRow;
import dev.cantus.node.spi.BusNode;
import dev.cantus.node.spi.Endpoint;
import dev.cantus.node.spi.EndpointStatus;
import dev.cantus.node.spi.Membership;
import dev.cantus.node.spi.NodeFacade;
import dev.cantus.node.spi.PeriodicSender;
import dev.cantus.node.spi.Sender;
import dev.cantus.protocol.Answer;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.directory.Directory;
import dev.cantus.protocol.grants.Grants;
import dev.cantus.protocol.grants.PeriodicBounds;
import dev.cantus.protocol.grants.Sequences;
import dev.cantus.protocol.layout.PayloadLayout;
import dev.cantus.scheduling.service.MasterService;
import dev.cantus.scheduling.service.MasterState;
import dev.cantus.scheduling.service.PlanService;
import dev.cantus.supervision.Problem;
import dev.cantus.support.json.Json;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One bus, as this gateway sees it. Under a master, only that has every node and stream at hand. Any other gateway has its own,
 * and can read the rest from the directory.
 *
 * @param master if this gateway is the bus's master
 * @param plan if the bus has no master
 * @param listed what stands in for the tables on a gateway that has none
 */
public record ManagedBus(
        BusNode node,
        @Nullable MasterService master,
        @Nullable PlanService plan,
        OperatorStreams own,
        List<Bridge.Status> bridges,
        BusDirectory directory,
        @Nullable Grants listed) {
    private static final Duration PATIENCE = Duration.ofSeconds(20);
    /**
     * A node of the bus.
     *
     * @param role how it is known to be a master, or an empty text
     */
    public record NodeRow(int number, String name, String role, boolean self, long streams) {
        public Json json() {
            return new Json()
                    .put("node", number)
                    .put("name", name)
                    .put("master", !role.isEmpty())
                    .put("role", role.isEmpty() ? null : role)
                    .put("self", self)
                    .put("streams", streams);
        }
    }

    /**
     * A stream of the bus.
     *
     * @param local its sender, if this gateway publishes it
     */
    public record StreamRow(
            String subject,
            String publisher,
            StreamInfo stream,
            @Nullable Long worstCaseNs,
            @Nullable PeriodicBounds bounds,
            boolean silent,
            @Nullable Sender local) {
        public Json json() {
            Terms terms = stream.terms();
            Json json = new Json()
                    .put("subject", subject)
                    .put("class", terms.channelClass().label())
                    .put("publisher", publisher)
                    .put("node", stream.node())
                    .put("tag", stream.tag())
                    .put("bytes", terms.bytes())
                    .putMicros("period_us", TermsText.periodNs(terms))
                    .putMicros(
                            "min_interval_us",
                            terms instanceof Terms.Sporadic sporadic ? Long.valueOf(sporadic.minIntervalNs()) : null)
                    .putMicros("deadline_us", TermsText.deadlineNs(terms))
                    .putMicros("worst_case_us", worstCaseNs);
            return TermsText.putPeriodic(json, stream, bounds)
                    .put("silent", silent)
                    .put("claimed", stream.contexts().isClaimed())
                    .put(
                            "fields",
                            PayloadLayout.of(stream.contexts())
                                    .map(PayloadLayout::json)
                                    .orElse(List.of()))
                    .put("attributes", new TreeMap<>(stream.contexts().channel()))
                    .put("sent", local == null ? null : Long.valueOf(local.sent()))
                    .put(
                            "recovered",
                            local instanceof PeriodicSender periodic
                                    ? Long.valueOf(periodic.recoveredInstances())
                                    : null)
                    .putMicros("max_latency_us", local == null ? null : Long.valueOf(local.maxLatencyNs()));
        }
    }

    public String name() {
        return node.bus();
    }

    public NodeFacade facade() {
        return node.facade();
    }

    /** Returns the tables of this gateway's master, unless that is a stray, whose tables are not those of the bus. */
    public Optional<MasterState> overview() {
        return Optional.ofNullable(plan == null ? master : null)
                .map(MasterService::overview)
                .filter(tables -> tables.duty() != MasterState.Duty.STRAY);
    }

    /** Returns all that is granted on the bus, where this gateway knows that. */
    public Optional<Grants> grants() {
        return Optional.<Grants>ofNullable(facade().membership().plan())
                .or(this::overview)
                .or(() -> Optional.ofNullable(listed));
    }

    /** Returns this bus with all nodes and streams that a directory has, unless it has none or this gateway knows better. */
    public ManagedBus seeing(Directory whole) {
        return whole.nodes().isEmpty()
                ? this
                : new ManagedBus(node, master, plan, own, bridges, directory, ListedGrants.of(whole));
    }

    /** Returns this bus with all nodes and streams, as far as they can be had without waiting. */
    public ManagedBus whole() {
        return grants().isPresent() ? this : seeing(directory.current());
    }

    /** As above, but waits for them, or throws IllegalStateException with why they cannot be had. */
    public ManagedBus awaitWhole() throws InterruptedException {
        return grants().isPresent() ? this : seeing(directory.awaitWhole());
    }

    public List<SubjectRow> subjects(Directory whole) {
        return SubjectRow.of(whole, facade().membership().plan() == null);
    }

    /** Throws IllegalStateException if the bus is one with a master. */
    public PlanService requirePlan() {
        if (plan == null) {
            throw new IllegalStateException(name() + " has neither a calendar nor a chain");
        }
        return plan;
    }

    public BusStatus status() {
        return new BusStatus(this, facade().membership(), overview());
    }

    /** Ends the isolation of this gateway's node, or throws IllegalStateException if there is none. */
    public void readmit() {
        if (!facade().health().isolated()) {
            throw new IllegalStateException("the node is not isolated on " + name());
        }
        facade().health().readmit();
    }

    public List<NodeRow> nodes() {
        Membership self = facade().membership();
        Grants grants = grants().orElse(null);
        if (grants == null) {
            return self.joined()
                    ? List.of(new NodeRow(
                            self.number(), facade().name(), "", true, senders().size()))
                    : List.of();
        }
        Roster roster = grants.roster();
        return IntStream.range(0, roster.nodes().size())
                .filter(number -> !roster.nodes().get(number).equals(Roster.Member.VACANT))
                .mapToObj(number -> new NodeRow(
                        number,
                        grants.nameOf(number),
                        grants instanceof MasterState tables
                                ? new MasterStatus(tables).roleOf(number, self.number())
                                : "",
                        number == self.number(),
                        roster.streams().stream()
                                .filter(entry -> entry.stream().node() == number)
                                .count()))
                .toList();
    }

    /** Returns the admitted streams, by subject. */
    public List<StreamRow> streams() {
        Map<StreamInfo, Sender> local = senders();
        Stream<StreamRow> rows = grants().map(grants -> rows(grants, local))
                .orElseGet(() -> local.entrySet().stream()
                        .map(entry -> new StreamRow(
                                entry.getValue().subject(),
                                facade().name(),
                                entry.getKey(),
                                null,
                                null,
                                false,
                                entry.getValue())));
        return rows.sorted(Comparator.comparing(StreamRow::subject).thenComparing(StreamRow::publisher))
                .toList();
    }

    private static Stream<StreamRow> rows(Grants grants, Map<StreamInfo, Sender> local) {
        Map<StreamInfo, PeriodicBounds> bounds = grants.periodicBounds();
        return grants.roster().streams().stream().map(entry -> row(grants, entry, bounds.get(entry.stream()), local));
    }

    private static StreamRow row(
            Grants grants, Roster.Entry entry, @Nullable PeriodicBounds bounds, Map<StreamInfo, Sender> local) {
        StreamInfo granted = entry.stream();
        // Under a plan, a publisher may run on other terms within what is reserved for it.
        StreamInfo stream = local.keySet().stream()
                .filter(own -> own.node() == granted.node() && own.tag() == granted.tag())
                .findFirst()
                .orElse(granted);
        boolean proven = !(grants instanceof MasterState tables) || tables.duty() == MasterState.Duty.LEADING;
        return new StreamRow(
                entry.asked().subject(),
                grants.nameOf(stream.node()),
                stream,
                proven ? grants.worstCaseNs(granted) : null,
                proven ? bounds : null,
                grants instanceof MasterState tables && tables.silent().contains(granted),
                local.get(stream));
    }

    /** Returns this gateway's publishers and subscriptions that are waiting for the master, or were refused. */
    public List<Endpoint> unready() {
        return facade().endpoints().stream()
                .filter(endpoint -> endpoint.status().state() != EndpointStatus.State.READY)
                .sorted(Comparator.comparing(Endpoint::subject))
                .toList();
    }

    /** Throws IllegalStateException if this gateway is not the master. */
    public PolicyStatus policies() {
        MasterService.Policies policies = requireMaster().policies();
        return new PolicyStatus(policies.active(), policies.wanted(), policies.available(), policies.note());
    }

    public PolicyPreview previewPolicy(String name) {
        return PolicyPreview.of(
                name, requireMaster().overview(), requireMaster().previewPolicy(name));
    }

    /** Switches policy, and returns why not, if not. */
    public Optional<String> usePolicy(String name) {
        return requireMaster().usePolicy(name).refusal();
    }

    /** Returns what is wrong with the store of this gateway's master, or between it and others. */
    public List<Problem> masterProblems() {
        return master == null ? List.of() : master.problems();
    }

    private MasterService requireMaster() {
        if (plan != null) {
            throw new IllegalStateException(name() + " has no master, and so no policy");
        }
        if (master == null) {
            throw new IllegalStateException("this gateway is not the master of " + name());
        }
        return master;
    }

    /** Gives any node's stream new times, or throws IllegalStateException with why not. */
    public void change(Request.Change change) throws InterruptedException {
        ask(change);
    }

    /** Takes a stream from any node, or throws IllegalStateException with why not. */
    public void remove(Request.Target target) throws InterruptedException {
        boolean mayBeOwn =
                List.of(Request.Target.ANY, Request.Target.OWN, facade().name()).contains(target.publisher());
        own.setLeaving(target.subject(), mayBeOwn);
        try {
            ask(new Request.Remove(target));
            own.forgetRefused();
        } finally {
            own.setLeaving(target.subject(), false);
        }
    }

    /** Gives a node's number and streams to the device that replaces it, or throws IllegalStateException with why not. */
    public void replace(String node, String successor) throws InterruptedException {
        ask(new Request.Replace(node, successor));
    }

    /** Has the master forget a node or a subject, or throws IllegalStateException with why not. */
    public void forget(Request request) throws InterruptedException {
        ask(request);
    }

    /** Returns what is wrong with the master's tables and with the stores. It waits for the master's planner. */
    public List<Problem> notes() {
        List<Problem> problems = new ArrayList<>();
        if (master != null && plan != null) {
            problems.add(Problem.warning(
                    "the bus has no master, yet this gateway is configured as one",
                    "delete its dev.cantus.master file"));
        } else if (master != null) {
            problems.addAll(master.problems());
            String note = master.policies().note();
            if (!note.isEmpty()) {
                problems.add(
                        Problem.warning(note, "deploy a policy that works, or choose another with 'ctl policy use'"));
            }
            problems.addAll(new MasterStatus(master.overview()).problems());
            List<Roster.Entry> entries = master.overview().roster().streams();
            Sequences sequences = new Sequences(entries);
            entries.forEach(entry -> sequences
                    .whyUnplaced(entry)
                    .ifPresent(why -> problems.add(Problem.warning(why, "publish both with the same period"))));
            streams().stream()
                    .filter(StreamRow::silent)
                    .forEach(row -> problems.add(Problem.warning(
                            row.subject() + " from " + row.publisher() + " has gone silent",
                            "check that node and its application, or remove the stream")));
        }
        problems.addAll(own.problems());
        return problems;
    }

    private void ask(Request request) throws InterruptedException {
        Optional<String> refusal = refusalOf(request);
        if (refusal.isPresent()) {
            throw new IllegalStateException("refused: " + refusal.get());
        }
    }

    /** Asks the master, and returns why it refuses, if it does. */
    Optional<String> refusalOf(Request request) throws InterruptedException {
        CompletableFuture<Answer> answer = facade().ask(request);
        try {
            return answer.get(PATIENCE.toMillis(), TimeUnit.MILLISECONDS).refusal();
        } catch (ExecutionException | TimeoutException e) {
            throw new IllegalStateException(
                    "no master has answered"
                            + (request instanceof Request.Preview
                                    ? ""
                                    : ", so it is not known whether anything has changed"),
                    e);
        } finally {
            answer.cancel(false);
        }
    }

    private Map<StreamInfo, Sender> senders() {
        Map<StreamInfo, Sender> senders = new HashMap<>();
        for (Endpoint endpoint : facade().endpoints()) {
            StreamInfo stream = endpoint.status().stream();
            if (stream != null && endpoint instanceof Sender sender) {
                senders.put(stream, sender);
            }
        }
        return senders;
    }
}
