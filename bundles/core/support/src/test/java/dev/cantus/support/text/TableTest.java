package dev.cantus.support.text;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class TableTest {

    private final Table table =
            new Table("subject", ">bytes", "note").row("a", 8, "late").row("drive/speed", 1024, null);

    @Test
    void columnsAreAsWideAsTheirWidestCellAndNoLineEndsInSpaces() {
        assertThat(table.toString().lines())
                .containsExactly("subject      bytes  note", "a                8  late", "drive/speed   1024  -");
    }

    @Test
    void aCopyWithoutAColumnKeepsTheAlignmentOfTheOthers() {
        assertThat(table.without("subject").toString().lines())
                .containsExactly("bytes  note", "    8  late", " 1024  -");
    }

    @Test
    void aCellCannotBreakTheLineOrSteerTheTerminal() {
        assertThat(new Table("name").row("a\nb\033[2J").toString()).isEqualTo("name\na?b?[2J\n");
    }
}
