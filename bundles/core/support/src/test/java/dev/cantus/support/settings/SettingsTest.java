package dev.cantus.support.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsTest {
    @interface Config {
        String bus() default "can0";

        int plan$_$length() default 4;

        boolean abortable() default true;
    }

    @Test
    void defaultsFillInAndTheFrameworksKeysAreLeftOut() {
        var settings = new Settings(Map.of("plan-length", " 8 ", "service.pid", "x", "node.target", "y"), Config.class);

        assertThat(settings.values()).isEqualTo(Map.of("bus", "can0", "plan-length", "8", "abortable", "true"));
    }

    @Test
    void aKeyInOtherLetterCaseWinsOverTheDefaultBesideIt() {
        assertThat(new Settings(Map.of("bus", "can0", "Bus", "can1"), Config.class).bus())
                .isEqualTo("can1");
    }

    @ParameterizedTest
    @CsvSource({
        "plan-lenght, 4, 'the keys are abortable, bus, plan-length'",
        "plan-length, 0, from 1 to 128",
        "plan-length, 99999999999, from 1 to 128",
        "abortable, yes, neither true nor false",
        "bus, ../can0, not a name"
    })
    void aMistakeNamesItsKeyAndCause(String key, String value, String cause) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> {
                    var settings = new Settings(Map.of(key, value), Config.class);
                    settings.number("plan-length", 1, 128);
                    settings.flag("abortable");
                    settings.bus();
                })
                .withMessageContainingAll(key, cause);
    }
}
