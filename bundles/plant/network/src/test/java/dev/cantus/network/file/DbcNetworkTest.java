package dev.cantus.network.file;

import static java.time.Duration.ofMillis;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cantus.network.ChannelSpec;
import dev.cantus.network.Network;
import dev.cantus.network.Traffic;
import dev.cantus.network.Traffic.Periodic;
import dev.cantus.network.Traffic.Soft;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DbcNetworkTest {
    @TempDir
    Path folder;

    @Test
    void messagesBecomeChannelsOfTheirFirstSender() throws Exception {
        Network network = read("car.dbc", Samples.DBC);

        Traffic soft = new Soft(ofMillis(100), null, null);
        assertThat(network.channels())
                .containsExactly(
                        new ChannelSpec(
                                "EngineData", List.of("Engine"), 8, new Periodic(ofMillis(15), null, null, null), 10),
                        new ChannelSpec("BrakeEvent", List.of("Brake"), 3, soft, 14),
                        new ChannelSpec("Orphan", List.of("gateway"), 20, soft, 17));
        assertThat(network.nodes()).containsExactly("gateway", "Engine", "Brake");
        assertThat(network.masters()).containsExactly("gateway");
        assertThat(network.bus()).isEqualTo(NetworkReader.busSettings(Map.of("bitrate", "125k")));
        assertThat(network.warnings())
                .satisfiesExactly(
                        first -> assertThat(first).contains("car.dbc:17: Orphan has no sender"),
                        second -> assertThat(second).contains("the bitrate is the file's"));
    }

    @Test
    void theExtensionOrElseTheContentTellsADbcFile() throws Exception {
        assertThat(read("car.txt", Samples.DBC).channels()).hasSize(3);
        assertThat(read("cell.txt", Samples.network("chained")).channels()).hasSize(6);
        assertThatThrownBy(() -> read("cell.DBC", Samples.network("chained")))
                .hasMessageContaining(":1: not a DBC file");
    }

    @Test
    void namesThatAreTakenGetASuffix() throws Exception {
        Network network = read("a.dbc", "BU_: gateway\nBO_ 1 M: 1 gateway\nBO_ 2 M: 1 gateway\nBO_ 3 M-2: 1 gateway\n");

        assertThat(network.nodes()).containsExactly("gateway-2", "gateway");
        assertThat(network.channels()).extracting(ChannelSpec::subject).containsExactly("M", "M-3", "M-2");
        assertThat(network.warnings()).singleElement().asString().contains(":3: ", "becomes M-3");
    }

    @Test
    void theLargestIntegerIsNoCycleTime() throws Exception {
        Network network = read("a.dbc", "BU_: A\nBO_ 1 M: 1 A\nBA_ \"GenMsgCycleTime\" BO_ 1 4294967295;");

        assertThat(network.channels().get(0).traffic()).isInstanceOf(Soft.class);
        assertThat(network.warnings()).singleElement().asString().contains("more than a day");
    }

    @Test
    void theExtraNodeCountsTowardsTheLimit() {
        String dbc = IntStream.range(0, 126)
                .mapToObj("BO_ %d M%1$d: 8 N%1$d\n"::formatted)
                .collect(joining());

        assertThatThrownBy(() -> read("a.dbc", dbc)).hasMessageContaining(":126: a bus has at most 126 nodes");
    }

    private Network read(String name, String text) throws Exception {
        return NetworkReader.read(Files.writeString(folder.resolve(name), text), Map.of());
    }
}
