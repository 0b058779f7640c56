package dev.cantus.network.dbc.parser;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cantus.network.dbc.Dbc;
import dev.cantus.network.dbc.DbcMessage;
import dev.cantus.network.text.BadInputException;
import dev.cantus.support.signal.Signal;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Where the line runs between a sloppy file, which loads, and one that is cut off, which does not. */
class OdditiesTest {
    private static final String HEAD = "BU_: Engine\nBO_ 1 First: 8 Engine\n SG_ S : 0|8@1+ (1,0) [0|0] \"\" Engine\n";
    private static final String TAIL =
            "\nBO_ 2 Last: 8 Engine\n SG_ T : 0|8@1+ (1,0) [0|0] \"V\" Engine\nBA_ \"GenMsgCycleTime\" BO_ 2 10;\n";

    @ParameterizedTest
    @ValueSource(
            strings = {
                "// BO_ 9 Hidden: 8 \"Engine",
                "# BO_ 9 Hidden: 8 Engine",
                "NS_ :\n\tCM_\n\tBA_ // attributes\n\tFILTER\n\tBU_SG_REL_\nBS_: 500000 : 0,0",
                "BU_:\n\tDash\n\tBrake",
                "CM_ \"one;\n\ntwo \\\"quoted\\\";\nsee http://example.org\";",
                "CM_ \"retired:\nBO_ 9 Hidden: 8 Engine\n\";",
                "CM_ \"in C:\\logs\\\";",
                "CM_ \"the \"real\" one\";",
                "CM_\nBO_ 1\n\"split\"\n;",
                "CM_ SG_ 1 \"no signal named\";;",
                "EV_ Lamp: 0 [0|1] \"\" 0 1 DUMMY_NODE_VECTOR0 Engine,Dash;\nENVVAR_DATA_ Lamp: 4;\nVAL_ Lamp 0 \"off\";",
                "SIG_GROUP_ 1 Group 1 : S;",
                "BA_DEF_REL_ BU_EV_REL_ \"R\" ENUM \"a\",\",\";\nBA_REL_ \"R\" BU_SG_REL_ Engine SG_ 1 S 0;",
                "BA_DEF_ SG_ \"Big\" INT -9.22337203685478E+018 1e+309;\nBA_ \"Text\" BO_ 1 unquoted;",
                "VAL_ 1 S ;\nVAL_ 1 S\n 0 \"a\"\n 18446744073709551615 \"b\nc\";"
            })
    void harmlessOdditiesPassInSilence(String oddity) throws Exception {
        assertThat(surviving(oddity).warnings()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "CM_ \"no semicolon\"",
                "VAL_ 1 S 0 \"a\" 1 \"b\"",
                "VAL_ 1 S 0 \"a\" 1",
                "VAL_ 1 Absent 0 \"a\";",
                "BA_ \"GenMsgCycleTime\" BO_ 77 10;",
                "CM_ \"a 5\" display\";",
                "CM_ \"never closed;",
                " SG_ U : 8|8@1+ (1,0) [0|0] \"km/h",
                " SG_ U : 8|8@1+ (0,5,0) [0|0] \"\" Engine",
                " SG_ U m3 : 8|8@1+ (1,0) [0|0] \"\" Engine",
                " SG_ U : 8|8@1+ (1,0) [0|0] \"\" Engine\nSIG_VALTYPE_ 1 U : 1;",
                "FUTURE_SECTION_ 1 \"x\";",
                "<<<<<<< HEAD"
            })
    void aFaultCostsAWarningAndNothingAfterIt(String oddity) throws Exception {
        assertThat(surviving(oddity).warnings()).isNotEmpty().allMatch(warning -> warning.startsWith("t.dbc:4: "));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', textBlock = """
                    SG_ 2017_6 : 8|8@1+ (1,0) [0|0] "" Engine             # 2017_6
                    SG_ VERSION:8|8@1+(1.,.0)[0|0]""Engine                # VERSION
                    SG_ 温度 : 8 | 8 @ 1 + ( 1 , 0 ) [ 0 | 0 ] "℃" A B    # 温度
                    SG_ Cell[0] M : 8|8@1+ (1,0) [0|0] "" A, B;           # Cell[0]
                    SG_ M m : 8|8@1+ (1,0)                                # M
                    """)
    void signalsLoadHoweverTheyAreNamedAndSpaced(String statement, String name) throws Exception {
        Dbc dbc = surviving(statement);

        assertThat(dbc.messages().get(0).signals()).extracting(Signal::name).containsExactly("S", name);
        assertThat(dbc.warnings()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "B",
                "BO_ 2 La",
                "BO_ 2 Last:\n",
                "BO_ 2 Last: 6",
                "BO_ 2 Last: 8 Eng",
                " SG_ T : 8|8@1+ (1,",
                " SG_ T : 8|8@1+ (1,0) [0|0] \"V\" Vector_",
                "CM_ BO_ 1",
                "CM_ BO_ 1 \"half of\na comment\n",
                "BA_ \"GenMsgCycleTime\" BO_ 1 10",
                "VAL_ 1 S 0 \"a\"",
                "NS_ :\n"
            })
    void aFileThatIsCutOffIsRefused(String stump) {
        assertThatThrownBy(() -> DbcReader.parse("t.dbc", HEAD + stump))
                .isInstanceOf(BadInputException.class)
                .hasMessageStartingWith("t.dbc:4: the file is cut off");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                " SG_ T : 8|8@1+ (1,0) [0|0] \"V\" Engine",
                " SG_ T : 8|8@1+ (1,0) [0|0] \"V\" Vector__XXX",
                "CM_ \"no semicolon\"",
                "CM_ \"a 5\" display\";",
                "BA_ \"GenMsgCycleTime\" BO_ 1 10\n",
                "VAL_ 1 S 0 \"a\"\nVAL_ 1 S 0 \"b\"",
                "// the end"
            })
    void aFileThatEndsAbruptlyButWholeLoads(String ending) throws Exception {
        assertThat(DbcReader.parse("t.dbc", HEAD + ending).messages()).hasSize(1);
    }

    private static Dbc surviving(String oddity) throws BadInputException {
        Dbc dbc = DbcReader.parse("t.dbc", HEAD + oddity + TAIL);
        assertThat(dbc.messages()).extracting(DbcMessage::name).containsExactly("First", "Last");
        assertThat(dbc.messages().get(1).signals()).extracting(Signal::unit).containsExactly("V");
        assertThat(dbc.messages().get(1).cycleTime()).hasMillis(10);
        return dbc;
    }
}
