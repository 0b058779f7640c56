package dev.cantus.cli.ctl;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import org.junit.jupiter.api.Test;

class WordsTest {
    @Test
    void nothingIsExpanded() {
        assertThat(Words.split(" pub 0010\ta|b $x \\n *\r")).containsExactly("pub", "0010", "a|b", "$x", "\\n", "*");
    }

    @Test
    void quotesKeepAWordTogether() {
        assertThat(Words.split("'a b' \"it's $1\" '' --name='x y'"))
                .containsExactly("a b", "it's $1", "", "--name=x y");
    }

    @Test
    void blankLinesAndCommentsHaveNoWords() {
        assertThat(Words.split("  ")).isEmpty();
        assertThat(Words.split(" # don't")).isEmpty();
    }

    @Test
    void anOpenQuoteIsRefused() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Words.split("pub 'a b"))
                .withMessageContaining("'a b");
    }
}
