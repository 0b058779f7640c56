package dev.cantus.cli.watchdog;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RunRecordTest {
    @TempDir
    Path state;

    @Test
    void tellsAStopAKillAPowerCutAndAFailureApart() throws IOException {
        new RunRecord(state, "first boot").stopped();
        assertThat(new RunRecord(state, "first boot").lastRun().end()).isEqualTo(LastRun.End.STOPPED);
        assertThat(new RunRecord(state, "first boot").lastRun().end()).isEqualTo(LastRun.End.KILLED);

        RunRecord afterPowerCut = new RunRecord(state, "second boot");
        assertThat(afterPowerCut.lastRun().end()).isEqualTo(LastRun.End.POWER_CUT);

        afterPowerCut.causeOfFailure().write("its heap is full\n".getBytes(UTF_8));
        assertThat(new RunRecord(state, "third boot").lastRun())
                .isEqualTo(new LastRun(LastRun.End.FAILED, "its heap is full"));
    }
}
