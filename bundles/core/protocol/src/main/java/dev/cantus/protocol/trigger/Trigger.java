package dev.cantus.protocol.trigger;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanTransport;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.Progress;
import dev.cantus.protocol.control.ControlWord;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * The trigger message that starts each elementary cycle: up to nine pages, each a frame of priority 0, and
 * then perhaps a {@link LeaderPage} as page 14 and a {@link Retime} as page 15. One object is
 * reused, to write pages or to read them.
 *
 * <pre>
 * tag   page:4  last:1  cycle:9
 * data  lateness:16  hard start:16  [last offer:8  first contender:8  contenders:8]  slot bitmap...
 * </pre>
 *
 * <p>The data runs on from page to page. The part in brackets is there only where frames cannot be aborted, and its last two
 * bytes may instead be {@code 1:1 node:7 depth:2 group:6}, which let one node hand over a burst. Times are
 * fractions of the cycle. Because the trigger tells its own lateness, nodes find the instant at which the cycle should
 * have started, and a late master shortens the asynchronous window rather than moving the hard one.
 */
public final class Trigger {
    /** The cycle number on the wire counts modulo this. */
    public static final int CYCLE_MODULUS = 512;

    /** The most slots on any bus. */
    public static final int MOST_SLOTS = 2048;

    /** How many groups the contenders beside a burst can be divided into, at most. */
    public static final int MAX_GROUPS = 32;

    private static final int[] BURST_FRAMES = {2, 4, 7, CanTransport.MIN_QUEUE_FRAMES};
    private static final int BURST = 0x80;
    private static final int GROUP_BITS = 6;
    private static final int MAX_PAGES = 9;
    private static final int LEADER_PAGE = 14;
    private static final int RETIME_PAGE = 15;

    private static final int FINE = 1 << 16;
    private static final int COARSE = 1 << 8;
    private static final int LAST = 1 << 9;
    private static final int PAGE_SHIFT = 10;

    private final BusParameters bus;
    private final int headerBytes;
    private final byte[] bytes;
    private final ByteBuffer fields;
    private int length;
    private int cycle;
    private int master;
    private int nextPage;
    private int beaconSender = -1;
    private boolean hasBackups;
    private long leaderPage;
    private long retime;
    private long firstPageStartNs;

    public Trigger(BusParameters bus) {
        this.bus = bus;
        this.headerBytes = headerBytes(bus);
        this.bytes = new byte[MAX_PAGES * bus.timing().maxBytes()];
        this.fields = ByteBuffer.wrap(bytes);
    }

    /** Returns how many periodic streams this bus can carry. */
    public static int maxSlots(BusParameters bus) {
        return Math.min(MOST_SLOTS, 8 * (MAX_PAGES * bus.timing().maxBytes() - headerBytes(bus)));
    }

    /** Returns the longest that a trigger takes when it names no slot from this one up. */
    public static long worstCaseNs(BusParameters bus, int slots) {
        return pagesNs(bus, headerBytes(bus) + (slots + 7) / 8);
    }

    /** Returns how many pages a trigger has at most when it names no slot from this one up. */
    public static int pages(BusParameters bus, int slots) {
        return (headerBytes(bus) + (slots + 7) / 8 - 1) / bus.timing().maxBytes() + 1;
    }

    /** Returns how much of the asynchronous window can be lost to the rounding of the trigger's times. */
    public static long roundingNs(BusParameters bus) {
        return 2 * (bus.cycleNs() / FINE + 1) + (bus.abortable() ? 0 : bus.cycleNs() / COARSE + 1);
    }

    /** Returns whether a frame of a trigger's priority is the leader page of this cycle. */
    public static boolean isLeaderPage(CanFrame frame, long cycle) {
        int tag = Identifier.tag(frame.id());
        return tag >>> PAGE_SHIFT == LEADER_PAGE && tag % CYCLE_MODULUS == cycle % CYCLE_MODULUS;
    }

    /** Returns whether a frame of priority 0 is the one that starts a cycle. */
    public static boolean isFirstPage(CanFrame page) {
        return Identifier.tag(page.id()) >>> PAGE_SHIFT == 0;
    }

    /** Returns whether a frame of priority 0 is the one that opens the windows. */
    public static boolean isLastPage(CanFrame page) {
        return (Identifier.tag(page.id()) & LAST) != 0;
    }

    /** Starts a new trigger, with no slot. */
    public void begin(int master, long cycle) {
        Arrays.fill(bytes, 0, Math.max(length, headerBytes), (byte) 0);
        this.master = master;
        this.cycle = (int) (cycle % CYCLE_MODULUS);
        this.length = headerBytes;
        this.leaderPage = LeaderPage.NONE;
        this.retime = Retime.NONE;
    }

    public void addSlot(int slot) {
        int index = headerBytes + slot / 8;
        bytes[index] |= (byte) (1 << slot % 8);
        length = Math.max(length, index + 1);
    }

    /** Both are rounded so that nodes act early rather than late. */
    public void setTimes(long latenessNs, long hardStartNs) {
        fields.putShort(0, (short) Math.min(FINE - 1, (latenessNs * FINE + bus.cycleNs() - 1) / bus.cycleNs()));
        fields.putShort(2, (short) Math.min(FINE - 1, hardStartNs * FINE / bus.cycleNs()));
    }

    /** Says which nodes may send other than sporadic frames, and until when any frame may be offered. */
    public void setContention(long lastOfferNs, int firstContender, int contenders) {
        bytes[4] = (byte) Math.max(0, Math.min(COARSE - 1, lastOfferNs * COARSE / bus.cycleNs()));
        bytes[5] = (byte) firstContender;
        bytes[6] = (byte) contenders;
    }

    /** Returns the longest burst of at most so many frames that a trigger can grant, or 1 if there is none. */
    public static int longestBurst(long frames) {
        int longest = 1;
        for (int burst : BURST_FRAMES) {
            longest = burst <= frames ? burst : longest;
        }
        return longest;
    }

    /**
     * As {@link #setContention}, but one node may have a burst in its controller. Beside it, those nodes contend whose number
     * is {@code group} modulo {@code groups}, which is a power of two.
     */
    public void setBurst(long lastOfferNs, int node, int frames, int groups, int group) {
        setContention(
                lastOfferNs, BURST | node, Arrays.binarySearch(BURST_FRAMES, frames) << GROUP_BITS | groups | group);
    }

    public void setLeaderPage(long word) {
        leaderPage = word;
    }

    /** Returns this trigger's {@link LeaderPage}, or {@link LeaderPage#NONE}. */
    public long leaderPage() {
        return leaderPage;
    }

    public void setRetime(long word) {
        retime = word;
    }

    /** Returns this trigger's {@link Retime}, or {@link Retime#NONE}. */
    public long retime() {
        return retime;
    }

    public int pages() {
        return bitmapPages() + extraPages();
    }

    private int extraPages() {
        return (leaderPage == LeaderPage.NONE ? 0 : 1) + (retime == Retime.NONE ? 0 : 1);
    }

    private int bitmapPages() {
        return (length + bus.timing().maxBytes() - 1) / bus.timing().maxBytes();
    }

    /** Returns the longest that this trigger takes. */
    public long durationNs() {
        return pagesNs(bus, length) + extraPages() * bus.frameNs(Long.BYTES);
    }

    public CanFrame writePage(int page, CanFrame frame) {
        if (page >= bitmapPages()) {
            boolean leaders = page == bitmapPages() && leaderPage != LeaderPage.NONE;
            int extraTag =
                    (leaders ? LEADER_PAGE : RETIME_PAGE) << PAGE_SHIFT | (page == pages() - 1 ? LAST : 0) | cycle;
            return ControlWord.putWord(
                    leaders ? leaderPage : retime,
                    bus.reset(frame, Identifier.of(Priority.TRIGGER, master, extraTag), Long.BYTES));
        }
        int offset = page * bus.timing().maxBytes();
        int count = Math.min(bus.timing().maxBytes(), length - offset);
        int tag = page << PAGE_SHIFT | (page == pages() - 1 ? LAST : 0) | cycle;
        bus.reset(frame, Identifier.of(Priority.TRIGGER, master, tag), count);
        System.arraycopy(bytes, offset, frame.data(), 0, count);
        return frame;
    }

    /** For a reader: the last beacon has come from this node. */
    public void expect(int node) {
        beaconSender = node;
    }

    /**
     * For a reader: returns whether a frame of priority 0 can be no master's. Only the sender of the beacon is one, and on a
     * bus with backups any node whose trigger has a {@link LeaderPage}.
     */
    public boolean isFromStranger(CanFrame page) {
        int tag = Identifier.tag(page.id());
        boolean lacksLeaderPage = (tag & LAST) != 0 && tag >>> PAGE_SHIFT < LEADER_PAGE;
        return Identifier.node(page.id()) != beaconSender && (!hasBackups || lacksLeaderPage);
    }

    /** Reads a frame of priority 0. After {@link Progress#COMPLETE}, the accessors describe the new trigger. */
    public Progress readPage(CanFrame frame, long endNs) {
        int tag = Identifier.tag(frame.id());
        int page = tag >>> PAGE_SHIFT;
        boolean last = (tag & LAST) != 0;
        if (page == 0) {
            begin(Identifier.node(frame.id()), tag % CYCLE_MODULUS);
            nextPage = 0;
            firstPageStartNs = endNs - bus.timing().exactNs(frame);
        }
        boolean ours = cycle == tag % CYCLE_MODULUS && master == Identifier.node(frame.id());
        if (ours && page > 0 && page == nextPage - 1) {
            return Progress.PARTIAL; // CAN can deliver a frame twice.
        }
        if (ours
                && page >= LEADER_PAGE
                && nextPage > 0
                && frame.length() == Long.BYTES
                && (last || page == LEADER_PAGE)) {
            leaderPage = page == LEADER_PAGE ? ControlWord.word(frame) : leaderPage;
            hasBackups |= page == LEADER_PAGE;
            retime = page == RETIME_PAGE ? ControlWord.word(frame) : retime;
            return last ? Progress.COMPLETE : Progress.PARTIAL;
        }
        int pageBytes = bus.timing().maxBytes();
        boolean sized =
                frame.length() <= pageBytes && (page == 0 ? frame.length() >= headerBytes : length == page * pageBytes);
        if (!ours || page != nextPage || page >= MAX_PAGES || !sized) {
            nextPage = 0;
            return Progress.BROKEN;
        }
        System.arraycopy(frame.data(), 0, bytes, page * pageBytes, frame.length());
        length = page * pageBytes + frame.length();
        nextPage++;
        return last ? Progress.COMPLETE : Progress.PARTIAL;
    }

    public int master() {
        return master;
    }

    /** Returns the cycle's number modulo {@link #CYCLE_MODULUS}. */
    public int cycle() {
        return cycle;
    }

    /** Returns when the cycle should have started, on the reader's clock. */
    public long cycleStartNs() {
        return firstPageStartNs - fineNs(0);
    }

    /** Returns when the hard window opens, from the start of the cycle. */
    public long hardStartNs() {
        return fineNs(2);
    }

    /** Returns until when, from the start of the cycle, a frame that cannot be aborted may be offered. */
    public long lastOfferNs() {
        return (bytes[4] & 0xFF) * bus.cycleNs() / COARSE;
    }

    public boolean mayContend(int node) {
        return share(node) > 0;
    }

    /**
     * Returns how many frames that are not hard a node may have in a controller that cannot abort them. The master always has a
     * frame's room, except in a cycle where its {@link Retime} has taken that.
     */
    public int share(int node) {
        int first = bytes[5] & 0xFF;
        int second = bytes[6] & 0xFF;
        int group = second & ((1 << GROUP_BITS) - 1);
        if (bus.abortable()) {
            return 1;
        } else if (first == (BURST | node)) {
            return BURST_FRAMES[second >>> GROUP_BITS];
        }
        int groups = Integer.highestOneBit(group);
        boolean contends = first < BURST
                ? node >= first && node < first + second
                : node >= 0 && groups > 0 && node % groups == group - groups;
        return contends || (node == master && retime == Retime.NONE) ? 1 : 0;
    }

    public boolean hasSlot(int slot) {
        int index = headerBytes + slot / 8;
        return index < length && (bytes[index] >> slot % 8 & 1) != 0;
    }

    /** Returns the first slot from this one that the trigger names, or -1. */
    public int nextSlot(int from) {
        for (int slot = from; headerBytes + slot / 8 < length; slot++) {
            if (hasSlot(slot)) {
                return slot;
            }
        }
        return -1;
    }

    public int slotCount() {
        int count = 0;
        for (int i = headerBytes; i < length; i++) {
            count += Integer.bitCount(bytes[i] & 0xFF);
        }
        return count;
    }

    private long fineNs(int offset) {
        return (fields.getShort(offset) & 0xFFFF) * bus.cycleNs() / FINE;
    }

    private static int headerBytes(BusParameters bus) {
        return bus.abortable() ? 4 : 7;
    }

    private static long pagesNs(BusParameters bus, int length) {
        int rest = length % bus.timing().maxBytes();
        return length / bus.timing().maxBytes() * bus.longestFrameNs() + (rest == 0 ? 0 : bus.frameNs(rest));
    }
}
