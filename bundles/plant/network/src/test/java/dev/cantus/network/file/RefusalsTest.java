package dev.cantus.network.file;

import static dev.cantus.network.file.Samples.network;
import static dev.cantus.network.file.Samples.parse;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cantus.network.text.BadInputException;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RefusalsTest {
    private static final String HEAD = "format: 1\nnodes: [a]\nchannels:\n";

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
                    format: 1          | format: 2              | 2  | newer than this Cantus
                    format: 1          | ``                     | 3  | 'format' is missing
                    masters:           | master:                | 9  | unknown key 'master'; did you mean 'masters'?
                    cycle: 10ms        | cylce: 10ms            | 5  | did you mean 'cycle'?
                    cycle: 10ms        | Bitrate: 1M            | 5  | duplicate key 'bitrate', first on line 4
                    cycle: 10ms        | cycle: 10              | 5  | has no unit; write 10ms
                    cycle: 10ms        | cycle: 99us            | 5  | from 100 us to 10 s
                    cycle: 10ms        | cycle: 3ms             | 6  | does not fit in a cycle of 3 ms
                    cycle: 10ms        | cycle:                 | 5  | the value is missing
                    cycle: 10ms        | timing: ring           | 5  | expected one of master, calendar, chained
                    cycle: 10ms        | data-bitrate: 250k     | 5  | a data bit rate is from
                    cycle: 10ms        | abortable: maybe       | 5  | neither true nor false
                    bitrate: 500k      | bitrate: 2M            | 4  | from 1k to 1M
                    200us              | 2s                     | 7  | to 1 s
                    [gateway, drive    | [drive, drive          | 8  | duplicate node 'drive'
                    [gateway, drive    | ['', drive             | 8  | cannot be empty
                    publisher: scale   | publisher: scael       | 15 | unknown node 'scael'; did you mean 'scale'?
                    [sealer, panel]    | []                     | 17 | at least one publisher
                    drive/position     | drive/speed            | 12 | duplicate subject 'drive/speed', first on line 11
                    drive/position     | "a\\e[0m"              | 12 | the name 'a?[0m' has a control character
                    bytes: 6           | bytes: 9               | 13 | set bus.data-bitrate for CAN FD, or use class nrt
                    bytes: 6           | bytes: 65              | 13 | split the event
                    bytes: 6           | bytes: 1.5             | 13 | not a whole number
                    bytes: 6           | bytes:6                | 13 | needs a space after the colon
                    bytes: 2048        | bytes: 16777217        | 20 | to 16777216
                    period: 50ms       | period: 0ms            | 15 | longer than zero
                    period: 50ms       | period: 25h            | 15 | 24 hours
                    period: 50ms       | period: [1s]           | 15 | expected one value, not a list
                    period: 50ms       | deadline: 5ms          | 15 | has neither
                    phase: 30ms        | min-interval: 1s       | 16 | has both
                    phase: 30ms        | phase: 100ms           | 16 | not less than the period
                    phase: 30ms        | deadline: 101ms        | 16 | longer than the period of 100 ms
                    phase: 30ms        | priority: 0            | 16 | from 1 to 255
                    phase: 30ms        | every: 1s              | 16 | 'every' makes no sense for a periodic hrt channel
                    phase: 30ms        | after: drive/sped      | 16 | did you mean 'drive/speed'?
                    phase: 30ms        | after: drive/speed     | 16 | they must be the same
                    phase: 30ms        | after: panel/key       | 16 | is not periodic
                    phase: 30ms        | after: sealer/heat     | 16 | would come after itself
                    masters: [gateway] | `controllers: {driv: {gap: 1us}}` | 9 | unknown node 'driv'
                    masters: [gateway] | `controllers: {drive: {frames: 0}}` | 9 | from 1 to 1024
                    masters: [gateway] | `scenario: [{at: 1s, stall: drive}]` | 9 | 'for' is missing
                    masters: [gateway] | `scenario: [{at: 1s, crash: drive, for: 1s}]` | 9 | 'for' goes with 'stall'
                    expiry: 100ms      | expiry: 19ms           | 18 | shorter than the deadline
                    `, deadline: 50ms` | ``                     | 19 | 'deadline' is missing
                    every: 1s}         | every: 1s              | 20 | cut off
                    every: 1s}         | every: *often}         | 20 | refers to nothing
                    `  cycle`          | `\tcycle`              | 5  | a tab indents this line
                    `  cycle`          | `   cycle`             | 5  | not valid YAML
                    """)
    void aFaultIsReportedWithItsLineAndCause(String good, String bad, int line, String cause) {
        assertRefused(network("packaging-cell").replace(good, bad), line, cause);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
                    {crash: drive}                                   | 'at' is missing
                    {at: 1s}                                         | exactly one of
                    {at: 1s, crash: drive, restart: drive}           | exactly one of
                    {at: 1s, crash: Drive}                           | did you mean 'drive'?
                    {at: 1s, crash: drive, period: 1s}               | goes with 'change'
                    {at: 1s, bit-error-rate: 2}                      | from 0 to 1
                    {at: 1s, change: drive/sped, bytes: 1}           | did you mean 'drive/speed'?
                    {at: 1s, change: drive/speed}                    | no new attribute
                    {at: 1s, change: {period: 5ms}}                  | expected one subject
                    {at: 1s, change: drive/speed, publisher: scale}  | keeps the channel's kind and its publishers
                    {at: 1s, change: drive/setpoint, period: 5ms}    | deadline of 10 ms is longer than the period of 5 ms
                    """)
    void aBadStepIsBlamedOnItsOwnLine(String step, String cause) {
        assertRefused(network("packaging-cell") + "scenario:\n  - " + step, 22, cause);
    }

    @Test
    void aBadFlagIsNamed() {
        assertThatThrownBy(() -> NetworkReader.busSettings(Map.of("cycle", "10")))
                .hasMessageStartingWith("--cycle 10: '10' has no unit");
        assertThatThrownBy(() -> NetworkReader.busSettings(Map.of("bitrat", "1M")))
                .hasMessageContaining("did you mean 'bitrate'?");
        assertThatThrownBy(() -> NetworkFile.parse("n.yaml", network("failover"), Map.of("cycle", "2ms")))
                .hasMessage("--cycle 2ms: a hard window of 4 ms does not fit in a cycle of 2 ms");
    }

    @Test
    void aFileHoldsOneNetwork() {
        assertRefused("# nothing yet\n", 1, "empty");
        assertRefused("Dear reader,\n", 1, "neither a network file");
        assertRefused("format: 1\nnodes: [a]\n", 1, "'channels' is missing");
        assertRefused("format: 1\n---\nformat: 1\n", 3, "second YAML document");
    }

    @Test
    void namesAreLimitedInBytesAndNodesInNumber() throws Exception {
        assertThat(parse(withNodes("é".repeat(100))).nodes()).hasSize(1);
        assertRefused(withNodes("é".repeat(101)), 2, "at most 200 bytes");
        assertThat(parse(withNodes(numbered(126, "n%d,"))).nodes()).hasSize(126);
        assertRefused(withNodes(numbered(127, "n%d,")), 2, "at most 126 nodes");
    }

    @Test
    @Timeout(30)
    void asManyChannelsLoadAsThereAreTags() throws Exception {
        String channel =
                "  c%d: {class: hrt, publisher: a, bytes: 8, period: 1s, deadline: 1s, phase: 0, priority: 1}\n";

        assertThat(parse(HEAD + numbered(16_384, channel)).channels()).hasSize(16_384);
        assertRefused(HEAD + numbered(16_385, channel), 3 + 16_385, "at most 16384 channels");
    }

    @Test
    @Timeout(30)
    void smallTextsCannotAskForUnboundedWork() {
        String doubling = IntStream.range(0, 60)
                .mapToObj(i -> "k%d: &k%1$d [*k%d, *k%2$d]\n".formatted(i + 1, i))
                .collect(joining("", "k0: &k0 x\n", ""));

        assertRefused(doubling, 18, "aliases expanded");
        assertRefused("a: &a [*a]", 1, "refers to nothing");
        assertRefused("[".repeat(100_000), 1, "nesting");
        assertRefused("a: " + "x".repeat(5_000), 1, "4096 characters");
        assertRefused("x".repeat(5_000_000), 1, "a line is at most");
    }

    private static String withNodes(String nodes) {
        return "format: 1\nnodes: [" + nodes + "]\nchannels: {}";
    }

    private static String numbered(int count, String pattern) {
        return IntStream.range(0, count).mapToObj(pattern::formatted).collect(joining());
    }

    private static void assertRefused(String yaml, int line, String cause) {
        assertThatThrownBy(() -> parse(yaml))
                .isInstanceOf(BadInputException.class)
                .hasMessageStartingWith("n.yaml:" + line + ": ")
                .hasMessageContaining(cause);
    }
}
