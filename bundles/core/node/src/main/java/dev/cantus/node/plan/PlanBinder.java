package dev.cantus.node.plan;

import static java.util.Objects.requireNonNull;

import dev.cantus.node.binding.AbstractSender;
import dev.cantus.node.binding.PendingRequest;
import dev.cantus.node.binding.SenderTable;
import dev.cantus.node.cycle.NodeState;
import dev.cantus.node.subscription.SubscriptionTable;
import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.grants.FixedPlan;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Answers a node's requests from a fixed plan, as the master would from its tables. */
record PlanBinder(NodeState node, FixedPlan plan, SenderTable senders, SubscriptionTable subscriptions) {
    private static final String PLAN_CHANGED = "the network's plan has changed";

    void answer(PendingRequest pending) {
        Request request = pending.request();
        if (request == null) {
            return;
        }
        List<StreamInfo> streams;
        try {
            streams = streamsFor(request);
        } catch (IllegalArgumentException e) {
            pending.refused(String.valueOf(e.getMessage()));
            return;
        }
        if (request instanceof Request.Subscribe && streams.isEmpty()) {
            pending.unknown("the network file has no such channel, or no room for it");
        } else {
            pending.done(streams.isEmpty() ? 0 : streams.get(0).subjectTag(), streams);
        }
    }

    /** Brings the node's endpoints from an earlier plan to this one. Where numbers or tags have moved, all start anew. */
    void carryOver(FixedPlan old, int oldNumber) {
        if (oldNumber != node.number() || !keepsTags(old)) {
            subscriptions.suspend(PLAN_CHANGED);
            senders.suspendAll(PLAN_CHANGED);
            return;
        }
        for (AbstractSender sender : senders.runningSenders()) {
            try {
                sender.described(plan.admit(node.number(), sender.announcement()));
            } catch (IllegalArgumentException e) {
                sender.suspend(PLAN_CHANGED);
            }
        }
        subscriptions.refreshNow();
    }

    private List<StreamInfo> streamsFor(Request request) {
        if (request instanceof Request.Subscribe subscribe) {
            return published(subscribe.subject());
        } else if (request instanceof Request.Announce announce) {
            return List.of(plan.admit(node.number(), announce.announcement()));
        } else if (request instanceof Request.Change change) {
            return List.of(change(change));
        } else if (request instanceof Request.Withdraw || request instanceof Request.Hello) {
            return List.of();
        }
        throw fixed();
    }

    private List<StreamInfo> published(String subject) {
        return plan.roster().streams().stream()
                .filter(entry -> entry.asked().subject().equals(subject))
                .map(Roster.Entry::stream)
                .toList();
    }

    /** A node can move its own streams within what is reserved for them. */
    private StreamInfo change(Request.Change change) {
        Request.Target target = change.target();
        boolean own = target.isOwn()
                || target.publisher().equals(Request.Target.ANY)
                || target.publisher().equals(node.name());
        AbstractSender sender = senders.runningSenders().stream()
                .filter(running -> own && running.subject().equals(target.subject()))
                .findFirst()
                .orElseThrow(this::fixed);
        Terms wanted = change.applyTo(requireNonNull(sender.stream()).terms(), sender.terms());
        StreamInfo changed =
                plan.admit(node.number(), new Announcement(sender.subject(), 0, wanted, sender.contexts()));
        sender.described(changed);
        return changed;
    }

    private IllegalArgumentException fixed() {
        return new IllegalArgumentException(
                "under " + plan.timing() + " timing, nodes and streams come from the network file");
    }

    /** Returns whether the subjects that both plans have keep their tags, and no tag passes to another subject. */
    private boolean keepsTags(FixedPlan old) {
        Map<String, Integer> tags = new HashMap<>();
        old.roster()
                .streams()
                .forEach(entry ->
                        tags.put(entry.asked().subject(), entry.stream().tag()));
        Set<Integer> used = Set.copyOf(tags.values());
        return plan.roster().streams().stream().allMatch(entry -> {
            Integer was = tags.get(entry.asked().subject());
            return was == null
                    ? !used.contains(entry.stream().tag())
                    : was == entry.stream().tag();
        });
    }
}
