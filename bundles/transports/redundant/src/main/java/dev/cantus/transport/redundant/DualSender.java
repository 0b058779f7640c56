package dev.cantus.transport.redundant;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanListener;
import dev.cantus.can.CanPort;
import dev.cantus.can.CanTransport;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;

/**
 * Sends each frame on both media, in order, and reports it once: as sent when the first copy is. The other copy then has
 * the skew in which to follow. A medium that fails to is given one frame at a time until it confirms one, so that it
 * gathers no backlog.
 */
final class DualSender {
    private enum Copy {
        WAITING,
        IN_CONTROLLER,
        SENT,
        GIVEN_UP
    }

    /** A frame, until neither controller holds it. */
    private static final class Flight {
        final CanFrame frame = new CanFrame();
        final Copy[] copies = {Copy.WAITING, Copy.WAITING};
        int token;
        int serial;
        long sentNs;
        long deadlineNs;
        boolean reported;

        boolean has(Copy copy) {
            return copies[0] == copy || copies[1] == copy;
        }
    }

    private final List<Medium> media;
    private final long skewNs;
    private final long settleNs;
    private final List<Flight> flights = new ArrayList<>();
    private final Deque<Flight> spare = new ArrayDeque<>();
    private int serial;

    DualSender(List<Medium> media, long skewNs, long settleNs) {
        this.media = media;
        this.skewNs = skewNs;
        this.settleNs = settleNs;
    }

    boolean offer(CanFrame frame, int token, long nowNs) {
        if (unreported() >= CanTransport.MIN_QUEUE_FRAMES) {
            return false;
        }
        Flight flight = spare.isEmpty() ? new Flight() : spare.remove();
        flight.frame.copyFrom(frame);
        Arrays.fill(flight.copies, Copy.WAITING);
        flight.token = token;
        flight.serial = serial++;
        flight.deadlineNs = CanPort.NEVER;
        flight.reported = false;
        flights.add(flight);
        fill(nowNs);
        if (isStranded(flight)) {
            spare.add(flights.remove(flights.size() - 1));
            return false;
        }
        return true;
    }

    /** A copy that is beyond recall on a medium that is not up does not count, since no receiver will believe it. */
    boolean abort(int token, long nowNs) {
        for (int i = 0; i < flights.size(); i++) {
            Flight flight = flights.get(i);
            if (!flight.reported && flight.token == token) {
                boolean first = recall(flight, media.get(0), nowNs);
                boolean second = recall(flight, media.get(1), nowNs);
                flight.reported = (first && second) || (first && isAlone(0)) || (second && isAlone(1));
                flight.deadlineNs = flight.reported ? CanPort.NEVER : Math.min(flight.deadlineNs, nowNs + skewNs);
                return flight.reported;
            }
        }
        return false;
    }

    void onSent(Medium medium, int copyToken, long endNs, CanListener listener) {
        medium.health.confirmed(endNs);
        for (int i = 0; i < flights.size(); i++) {
            Flight flight = flights.get(i);
            if (flight.serial == copyToken) {
                flight.copies[medium.index] = Copy.SENT;
                flight.sentNs = endNs;
                if (!flight.reported && isAlone(1 - medium.index)) {
                    // Receivers wait for the copy on the medium that is up, and so must the sender.
                    flight.deadlineNs = Math.min(flight.deadlineNs, endNs + settleNs);
                } else if (!flight.reported) {
                    flight.deadlineNs = endNs + skewNs;
                    report(flight, listener);
                }
            }
        }
    }

    void onDropped(Medium medium, int copyToken) {
        medium.health.dropped();
        for (int i = 0; i < flights.size(); i++) {
            if (flights.get(i).serial == copyToken) {
                flights.get(i).copies[medium.index] = Copy.GIVEN_UP;
            }
        }
    }

    /** Gives up the copies that are overdue, refills the controllers, and reports the frames that have no copy left. */
    void review(CanListener listener, long nowNs) {
        for (int i = 0; i < flights.size(); i++) {
            if (nowNs >= flights.get(i).deadlineNs) {
                giveUp(flights.get(i), listener, nowNs);
            }
        }
        fill(nowNs);
        for (int i = 0; i < flights.size(); i++) {
            Flight flight = flights.get(i);
            if (!flight.reported && isStranded(flight)) {
                giveUp(flight, listener, nowNs);
            }
            if (flight.reported && !flight.has(Copy.WAITING) && !flight.has(Copy.IN_CONTROLLER)) {
                spare.add(flights.remove(i--));
            }
        }
    }

    long nextDeadlineNs() {
        long nextNs = CanPort.NEVER;
        for (int i = 0; i < flights.size(); i++) {
            nextNs = Math.min(nextNs, flights.get(i).deadlineNs);
        }
        return nextNs;
    }

    private void giveUp(Flight flight, CanListener listener, long nowNs) {
        flight.deadlineNs = CanPort.NEVER;
        for (int i = 0; i < media.size(); i++) {
            boolean behind = flight.copies[i] == Copy.WAITING || flight.copies[i] == Copy.IN_CONTROLLER;
            if (behind && flight.has(Copy.SENT)) {
                media.get(i).health.stall();
            }
            recall(flight, media.get(i), nowNs);
        }
        if (!flight.reported) {
            report(flight, listener);
        }
    }

    private static void report(Flight flight, CanListener listener) {
        flight.reported = true;
        if (flight.has(Copy.SENT)) {
            listener.onSent(flight.frame, flight.token, flight.sentNs);
        } else {
            listener.onDropped(flight.token);
        }
    }

    /** Returns whether the frame is sure not to go on this medium. */
    private static boolean recall(Flight flight, Medium medium, long nowNs) {
        Copy copy = flight.copies[medium.index];
        if (copy == Copy.WAITING || (copy == Copy.IN_CONTROLLER && medium.port.abort(flight.serial, nowNs))) {
            flight.copies[medium.index] = Copy.GIVEN_UP;
        }
        return flight.copies[medium.index] == Copy.GIVEN_UP;
    }

    private void fill(long nowNs) {
        fill(media.get(0), nowNs);
        fill(media.get(1), nowNs);
    }

    private void fill(Medium medium, long nowNs) {
        for (int i = 0; i < flights.size(); i++) {
            Flight flight = flights.get(i);
            if (flight.copies[medium.index] == Copy.WAITING) {
                if ((medium.health.isStalled() && isBusy(medium.index))
                        || !medium.port.offer(flight.frame, flight.serial, nowNs)) {
                    return;
                }
                flight.copies[medium.index] = Copy.IN_CONTROLLER;
            }
        }
    }

    /** Returns whether no controller has the frame, and none is merely too full for it. */
    private boolean isStranded(Flight flight) {
        for (int i = 0; i < media.size(); i++) {
            boolean next = flight.copies[i] == Copy.WAITING
                    && isBusy(i)
                    && !media.get(i).health.isStalled();
            if (next || flight.copies[i] == Copy.IN_CONTROLLER) {
                return false;
            }
        }
        return true;
    }

    /** Returns whether this medium is up and the other is not. */
    private boolean isAlone(int medium) {
        return media.get(medium).health.isUp() && !media.get(1 - medium).health.isUp();
    }

    private boolean isBusy(int medium) {
        for (int i = 0; i < flights.size(); i++) {
            if (flights.get(i).copies[medium] == Copy.IN_CONTROLLER) {
                return true;
            }
        }
        return false;
    }

    private int unreported() {
        int count = 0;
        for (int i = 0; i < flights.size(); i++) {
            count += flights.get(i).reported ? 0 : 1;
        }
        return count;
    }
}
