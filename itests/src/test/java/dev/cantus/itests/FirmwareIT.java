package dev.cantus.itests;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.cli.home.Features;
import dev.cantus.cli.home.Home;
import dev.cantus.cli.home.Installation;
import dev.cantus.itests.support.Distribution;
import dev.cantus.itests.support.Launch;
import dev.cantus.itests.support.Launch.Outcome;
import dev.cantus.itests.support.Operator;
import dev.cantus.itests.support.Peers;
import dev.cantus.itests.support.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The C library as a user gets it: in the archive, built with make or CMake. */
class FirmwareIT {
    private static final Duration BUILD_PATIENCE = Duration.ofMinutes(5);

    private final Path folder;
    private final Distribution cantus;
    private final Path firmware;

    FirmwareIT(@TempDir Path folder) throws IOException {
        this.folder = folder;
        cantus = Distribution.unpackIn(folder);
        firmware = cantus.root().resolve("firmware");
    }

    @AfterEach
    void stop() {
        cantus.close();
    }

    @Test
    void onACortexM0TheExampleJoinsThroughItsUartAndTheControllerFillsItsTank() throws IOException {
        Path qemu = Tools.need("qemu-system-arm");
        Tools.need("arm-none-eabi-gcc");
        make("microbit");
        Launch board = cantus.launch(
                        qemu,
                        "-M",
                        "microbit",
                        "-nographic",
                        "-monitor",
                        "none",
                        "-serial",
                        "pty",
                        "-kernel",
                        firmware + "/build/tank.elf")
                .awaitOut("(label");
        Home home = new Home(folder.resolve("home"));

        Peers.configure(
                home,
                "dev.cantus.transport.slcan~can0",
                "device = " + board.out().replaceAll("(?s).*(/dev/\\S+).*", "$1"));
        Peers.configure(home, "dev.cantus.master~can0", "cycle = 25ms", "host-latency = 4ms");
        Peers.configure(home, "dev.cantus.node", "waiting = sleep");
        Peers.configure(home, "dev.cantus.example.tank.Tank", "simulated = false");
        new Features(home, new Installation(cantus.root())).set(List.of("examples"), true);
        cantus.run(home);

        Operator gateway = new Operator(home);
        gateway.awaitOutput("nodes", "tank");
        // The tank starts empty, and only the controller's valve fills it.
        assertThat(gateway.awaitOutput("sub tank/level --count 1", "state=NORMAL"))
                .contains("node 1");
    }

    @Test
    void onACortexM0ItIsNoLargerThanTheManualSays() throws IOException {
        Tools.need("arm-none-eabi-gcc");

        List<Integer> bytes = Pattern.compile("(?m)^ *(\\d+)\\s+0\\s+0\\s")
                .matcher(make("size"))
                .results()
                .map(line -> Integer.valueOf(line.group(1)))
                .toList();

        assertThat(bytes)
                .as("the code of the whole and the minimal library, which have no data")
                .hasSize(2);
        assertThat(bytes.get(0)).isLessThanOrEqualTo(12_000);
        assertThat(bytes.get(1))
                .as("the target of 6,000 is not met; this keeps it from growing")
                .isLessThanOrEqualTo(8_700);
        Path ram = Files.writeString(folder.resolve("ram.c"), """
    #include "cantus.h"
    char fits[sizeof(cantus_node) + 4 * (sizeof(cantus_stream) + CANTUS_BUFFER_BYTES(8, 1)) <= 512 ? 1 : -1];
    """);
        run(
                "arm-none-eabi-gcc",
                "-mcpu=cortex-m0",
                "-mthumb",
                "-DCANTUS_MINIMAL",
                "-fsyntax-only",
                "-I" + firmware + "/include",
                ram.toString());
    }

    @Test
    void makeAndCMakeBuildTheExampleWithoutAWarning() throws IOException {
        Tools.need("cc");
        make("all");
        run("cmake", "-S", firmware.toString(), "-B", "cmake", "-DCMAKE_C_FLAGS=-DCANTUS_MINIMAL");
        run("cmake", "--build", "cmake");

        for (Path tank : List.of(firmware.resolve("build/tank"), folder.resolve("cmake/tank"))) {
            assertThat(cantus.launch(tank, "no-such-can").awaitExit().err()).startsWith("no-such-can: ");
        }
        assertThat(Files.readAllLines(firmware.resolve("example/tank.c"))).hasSizeLessThan(80);
    }

    @Test
    void clangTidyFindsNothing() throws IOException {
        Tools.need("cc");
        Tools.need("clang-tidy");
        make("tidy");
    }

    private String make(String target) throws IOException {
        return run("make", "-s", "-C", firmware.toString(), "CPPFLAGS=-Werror", target);
    }

    private String run(String tool, String... arguments) throws IOException {
        Outcome outcome = cantus.launch(Tools.need(tool), arguments).awaitExit(BUILD_PATIENCE);
        assertThat(outcome.status()).as(outcome.toString()).isZero();
        return outcome.out();
    }
}
