package dev.cantus.protocol.trigger;

import static dev.cantus.protocol.Buses.CLASSIC;
import static dev.cantus.protocol.Buses.FD;
import static dev.cantus.protocol.Buses.MS;
import static dev.cantus.protocol.Buses.QUEUED;
import static dev.cantus.protocol.Progress.BROKEN;
import static dev.cantus.protocol.Progress.COMPLETE;
import static dev.cantus.protocol.Progress.PARTIAL;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.can.CanFrame;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Buses;
import dev.cantus.protocol.Progress;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

public class TriggerTest {
    private final Trigger reader = new Trigger(CLASSIC);
    private final List<CanFrame> pages = Buses.pages(full(CLASSIC, 7, 120));

    @ParameterizedTest
    @CsvSource({
        "false, true, 0, 1",
        "false, true, 32, 1",
        "false, true, 33, 2",
        "false, true, 512, 9",
        "false, true, 544, 9",
        "false, false, 0, 1",
        "false, false, 8, 1",
        "false, false, 32, 2",
        "false, false, 33, 2",
        "false, false, 512, 9",
        "false, false, 520, 9",
        "true, true, 0, 1",
        "true, true, 32, 1",
        "true, true, 33, 1",
        "true, true, 512, 2",
        "true, true, 2048, 5",
        "true, false, 0, 1",
        "true, false, 32, 1",
        "true, false, 33, 1",
        "true, false, 512, 2",
        "true, false, 2048, 5"
    })
    void aTriggerTakesOnlyThePagesThatItsSlotsNeed(boolean fd, boolean abortable, int slots, int pageCount) {
        BusParameters bus = new BusParameters((fd ? FD : CLASSIC).timing(), abortable, 10 * MS, MS, 0);
        Trigger written = full(bus, 1000, slots);
        List<CanFrame> frames = Buses.pages(written);
        Trigger read = new Trigger(bus);

        assertThat(frames.stream().map(page -> read.readPage(page, 0)))
                .hasSize(pageCount)
                .containsOnlyOnce(COMPLETE)
                .endsWith(COMPLETE)
                .doesNotContain(BROKEN);
        assertThat(read.master()).isEqualTo(126);
        assertThat(read.cycle()).isEqualTo(1000 - 512);
        assertThat(read.slotCount()).isEqualTo(slots);
        assertThat(slotsOf(read)).isEqualTo(IntStream.range(0, slots).boxed().toList());
        assertThat(written.durationNs())
                .isEqualTo(Trigger.worstCaseNs(bus, slots))
                .isGreaterThanOrEqualTo(
                        frames.stream().mapToLong(bus.timing()::exactNs).sum());
    }

    @Test
    void everyBusCarriesAtLeast512Streams() {
        assertThat(Buses.all()).map(Trigger::maxSlots).containsExactly(544, 520, 2048, 2048);
    }

    @ParameterizedTest
    @MethodSource("dev.cantus.protocol.Buses#all")
    void aReusedTriggerKeepsNoSlotOfTheLast(BusParameters bus) {
        Random random = new Random(2);
        Trigger written = new Trigger(bus);
        Trigger read = new Trigger(bus);
        for (int cycle = 0; cycle < 600; cycle++) {
            List<Integer> slots = random.ints(random.nextInt(20), 0, 1 + random.nextInt(Trigger.maxSlots(bus)))
                    .distinct()
                    .sorted()
                    .boxed()
                    .toList();
            written.begin(0, cycle);
            slots.forEach(written::addSlot);
            Buses.pages(written).forEach(page -> read.readPage(page, 0));

            assertThat(slotsOf(read)).isEqualTo(slots);
        }
    }

    @ParameterizedTest
    @ValueSource(longs = {100_000, 10 * MS, 7_777_000, 10_000 * MS})
    void roundingMakesNodesEarlyByNoMoreThanTheAnalysisCounts(long cycleNs) {
        BusParameters bus = new BusParameters(CLASSIC.timing(), false, cycleNs, 0, 0);
        Random random = new Random(3);
        Trigger read = new Trigger(bus);
        for (int i = 0; i < 1000; i++) {
            long latenessNs = random.nextLong(cycleNs / 2);
            long instantNs = i == 0 ? cycleNs : random.nextLong(cycleNs);
            Trigger written = full(bus, i, 0);
            written.setTimes(latenessNs, instantNs);
            written.setContention(instantNs, 0, 0);
            CanFrame page = written.writePage(0, new CanFrame());
            read.readPage(page, latenessNs + bus.timing().exactNs(page));

            assertThat(read.cycleStartNs()).isNotPositive();
            assertThat(read.cycleStartNs() + read.hardStartNs())
                    .isBetween(instantNs - Trigger.roundingNs(bus), instantNs);
            assertThat(read.cycleStartNs() + read.lastOfferNs())
                    .isBetween(instantNs - Trigger.roundingNs(bus), instantNs);
        }
    }

    @Test
    void whereFramesCannotBeAbortedOnlyTheNamedNodesAndTheMasterContend() {
        Trigger written = full(QUEUED, 0, 0);
        written.setContention(MS, 4, 3);
        Trigger read = new Trigger(QUEUED);
        read.readPage(written.writePage(0, new CanFrame()), 0);

        assertThat(IntStream.range(0, 128).filter(read::mayContend)).containsExactly(4, 5, 6, 126);
        assertThat(IntStream.range(0, 128).filter(reader::mayContend)).hasSize(128);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2})
    void aLostPageCostsItsTriggerAlone(int lost) {
        assertThat(read(IntStream.range(0, 3)
                        .filter(page -> page != lost)
                        .mapToObj(pages::get)
                        .toList()))
                .doesNotContain(COMPLETE);
        assertThat(read(Buses.pages(full(CLASSIC, 8, 120)))).containsExactly(PARTIAL, PARTIAL, COMPLETE);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2})
    void aDoubledPageIsHarmless(int doubled) {
        List<CanFrame> frames = new ArrayList<>(pages);
        frames.add(doubled, pages.get(doubled));

        assertThat(read(frames)).containsOnlyOnce(COMPLETE).doesNotContain(BROKEN);
        assertThat(reader.slotCount()).isEqualTo(120);
    }

    @Test
    void pagesOfTwoCyclesAreNotJoined() {
        List<CanFrame> next = Buses.pages(full(CLASSIC, 8, 120));

        assertThat(read(List.of(pages.get(0), next.get(1), next.get(2)))).containsExactly(PARTIAL, BROKEN, BROKEN);
    }

    @Test
    void aFirstPageThatIsShorterThanTheHeaderIsBroken() {
        assertThat(reader.readPage(CLASSIC.reset(new CanFrame(), 0x200, 3), 0)).isEqualTo(BROKEN);
    }

    @Test
    void onlyARetimeMayFollowAPageThatIsNotFull() {
        CanFrame brief = CLASSIC.reset(new CanFrame(), 0x000, 7);

        assertThat(read(List.of(brief, CLASSIC.reset(new CanFrame(), 0x600, 1))))
                .containsExactly(PARTIAL, BROKEN);
        assertThat(read(List.of(brief, CLASSIC.reset(new CanFrame(), 0x3E00, 8))))
                .containsExactly(PARTIAL, COMPLETE);
    }

    private List<Progress> read(List<CanFrame> frames) {
        return frames.stream().map(page -> reader.readPage(page, 0)).toList();
    }

    private static Trigger full(BusParameters bus, long cycle, int slots) {
        Trigger trigger = new Trigger(bus);
        trigger.begin(126, cycle);
        IntStream.range(0, slots).forEach(trigger::addSlot);
        return trigger;
    }

    public static List<Integer> slotsOf(Trigger trigger) {
        return IntStream.range(0, 5000).filter(trigger::hasSlot).boxed().toList();
    }
}
