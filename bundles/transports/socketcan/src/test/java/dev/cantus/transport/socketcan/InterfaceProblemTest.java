package dev.cantus.transport.socketcan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class InterfaceProblemTest {
    private static final SocketCanSettings FD =
            SocketCanSettings.read(Map.of("bus", "line", "interface", "can1", "data-bitrate", "2M"));
    private static final String SOUND = """
            3: can1: <NOARP,UP,LOWER_UP,ECHO> mtu 72 qdisc pfifo_fast state UP mode DEFAULT group default qlen 10
                link/can  promiscuity 0  allmulti 0 minmtu 0 maxmtu 0
                can <FD> state ERROR-WARNING (berr-counter tx 96 rx 3) restart-ms 100
                  bitrate 500000 sample-point 0.875
                  dbitrate 2000000 dsample-point 0.750
            """;

    @Test
    void aSoundInterfaceHasNone() {
        DeviceDetails details = DeviceDetails.parse(SOUND);

        assertThat(details)
                .isEqualTo(new DeviceDetails(72, 500_000, 2_000_000, 100, "error-warning", 96, 3, false, false));
        assertThat(InterfaceProblem.of(FD, details, "flexcan")).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "mtu 72, mtu 16, true, too small for CAN FD",
        "bitrate 500000, bitrate 250000, true, set bitrate = 250000",
        "dbitrate 2000000, dbitrate 4000000, true, set data-bitrate = 4000000",
        "<FD>, '<LISTEN-ONLY,FD>', true, listen-only off",
        "restart-ms 100, restart-ms 0, false, fd on restart-ms 100"
    })
    void aWrongSettingComesWithItsCommand(String right, String wrong, boolean stops, String words) {
        assertThat(InterfaceProblem.of(FD, DeviceDetails.parse(SOUND.replace(right, wrong)), "flexcan"))
                .singleElement()
                .returns(stops, InterfaceProblem::stopsSending)
                .extracting(InterfaceProblem::text)
                .asString()
                .contains(words, "sudo ip link set can1 up type can bitrate 500000 dbitrate 2000000 fd on");
    }

    @ParameterizedTest
    @CsvSource({
        "97, can0, sudo modprobe can_raw",
        "19, can0, ip link show type can",
        "19, vcan3, sudo ip link add vcan3 type vcan && sudo ip link set vcan3 up",
        "100, can0, sudo ip link set can0 up type can bitrate 500000"
    })
    void aSocketThatWillNotOpenComesWithItsCommand(int errno, String bus, String command) {
        assertThat(InterfaceProblem.of(SocketCanSettings.read(Map.of("bus", bus)), new KernelException(errno, ""))
                        .text())
                .contains(command);
    }

    @Test
    void aCandleLightIsNeverToldToRestart() {
        DeviceDetails details = DeviceDetails.parse(SOUND.replace("restart-ms 100", "restart-ms 0"));

        assertThat(InterfaceProblem.of(FD, details, "gs_usb")).isEmpty();
        assertThat(InterfaceProblem.busOff(FD, details).text())
                .contains("can1 down && ")
                .doesNotContain("restart");
    }

    @Test
    void anEchoThatConfirmsNothingIsAProblemUnlessThereIsNoWire() {
        String slcand = SOUND.replace(",ECHO", "");

        assertThat(InterfaceProblem.of(FD, DeviceDetails.parse(slcand), ""))
                .singleElement()
                .asString()
                .contains("no hard deadline holds");
        assertThat(InterfaceProblem.of(FD, DeviceDetails.parse(slcand + "    vcan numtxqueues 1"), ""))
                .isEmpty();
    }

    @Test
    void anInterfaceNameThatLinuxWouldNotTakeIsRefused() {
        assertThatThrownBy(() -> SocketCanSettings.read(Map.of("interface", "can0; ls")))
                .hasMessageStartingWith("interface: ");
    }

    @Test
    void aProblemIsLoggedOnceUnlessItHasLongBeenGone() {
        List<String> lines = new ArrayList<>();
        ProblemLog log = new ProblemLog(lines::add, () -> lines.add("up"));
        List<InterfaceProblem> down = List.of(new InterfaceProblem("down", true));
        long minuteNs = 60_000_000_000L;

        log.update(down, 0);
        log.update(down, 5 * minuteNs);
        log.update(List.of(), 6 * minuteNs);
        log.update(down, 6 * minuteNs + 1);
        log.update(List.of(), 6 * minuteNs + 2);
        assertThat(lines).containsExactly("down", "up");

        log.update(down, 8 * minuteNs);
        assertThat(lines).containsExactly("down", "up", "down");
    }
}
