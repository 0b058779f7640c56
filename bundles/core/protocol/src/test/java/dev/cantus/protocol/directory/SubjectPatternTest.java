package dev.cantus.protocol.directory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SubjectPatternTest {
    @ParameterizedTest
    @CsvSource({
        "a/*, a/b, true",
        "a/*, a, false",
        "a/*, a/b/c, false",
        "a/**, a, true",
        "a/**, a/b/c, true",
        "a/**, ab, false",
        "**, a/b, true",
        "**/c, c, true",
        "a/**/c, a/c/c, true",
        "a/**/c, a/c/d, false",
        "*/b, a/b, true",
        "a, A, false",
        "**, cantus/call/a, false",
        "cantus/**, cantus/call/a, true"
    })
    void aStarIsOneLevelAndTwoAreAnyNumber(String pattern, String subject, boolean matches) {
        assertThat(new SubjectPattern(pattern).matches(subject)).isEqualTo(matches);
        assertThat(!matches || subject.startsWith(new SubjectPattern(pattern).prefix()))
                .isTrue();
    }

    @Test
    void manyStarsTakeNoLongerThanFew() {
        assertThat(new SubjectPattern("**/".repeat(60) + "b").matches("a/".repeat(99) + "c"))
                .isFalse();
    }

    @Test
    void aStarWithinALevelIsRefused() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> new SubjectPattern("tank/le*"))
                .withMessageContaining("whole level");
    }
}
