package dev.cantus.network.dbc.parser;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.cantus.network.dbc.Dbc;
import dev.cantus.network.dbc.DbcMessage;
import dev.cantus.network.text.BadInputException;
import dev.cantus.support.signal.Signal;
import dev.cantus.support.signal.Signal.Range;
import dev.cantus.support.signal.Signal.Selector;
import java.nio.ByteOrder;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class DbcReaderTest {
    @Test
    void joinsAllThatIsSaidOfAMessageAndItsSignals() throws Exception {
        Dbc dbc = parse("""
                BU_: A B
                VAL_TABLE_ OnOff 1 "on" 0 "off";
                BO_ 2147484160 Short: 16 A
                 SG_ Heat : 7|12@0- (0.1,-4E+001) [-40|200] "°C" B,Vector__XXX
                 SG_ Flow : 16|32@1- (1,0) [0|0] "" B
                 SG_ Total : 48|64@1- (1,0) [0|0] "" B
                 SG_ Pump : 112|1@1+ (1,0) [0|1] "" B
                BO_TX_BU_ 2147484160 : B,A;
                BA_DEF_ BO_ "VFrameFormat" ENUM "StandardCAN","ExtendedCAN_FD";
                BA_ "VFrameFormat" BO_ 2147484160 1;
                BA_ "GenMsgCycleTime" BO_ 2147484160 20;
                BA_ "SystemNodeLongSymbol" BU_ B "Boiler";
                BA_ "SystemMessageLongSymbol" BO_ 2147484160 "Long";
                BA_ "SystemSignalLongSymbol" SG_ 2147484160 Heat "Temperature";
                VAL_ 2147484160 Heat -1 "say \\"no\\"; twice" 2047 "high";
                VAL_ 2147484160 Pump OnOff;
                SIG_VALTYPE_ 2147484160 Flow : 1;
                SIG_VALTYPE_ 2147484160 Total 1;
                """);

        DbcMessage message = dbc.messages().get(0);
        assertThat(message)
                .isEqualTo(new DbcMessage(
                        512,
                        true,
                        true,
                        "Long",
                        16,
                        List.of("A", "Boiler"),
                        Duration.ofMillis(20),
                        message.signals(),
                        3));
        Map<Long, String> labels = Map.of(-1L, "say \"no\"; twice", 2047L, "high");
        assertThat(message.signals().get(0))
                .isEqualTo(new Signal(
                        "Temperature",
                        7,
                        12,
                        ByteOrder.BIG_ENDIAN,
                        Signal.Type.SIGNED,
                        0.1,
                        -40,
                        -40,
                        200,
                        "°C",
                        List.of("Boiler"),
                        labels,
                        false,
                        null,
                        4));
        assertThat(message.signals())
                .extracting(Signal::type)
                .containsExactly(Signal.Type.SIGNED, Signal.Type.FLOAT, Signal.Type.DOUBLE, Signal.Type.UNSIGNED);
        assertThat(message.signals().get(3).labels()).containsExactly(Map.entry(0L, "off"), Map.entry(1L, "on"));
        assertThat(dbc.nodes()).containsExactly("A", "Boiler");
        assertThat(dbc.warnings()).isEmpty();
    }

    @Test
    void cycleTimesComeInManySpellingsAndFromTheDefault() throws Exception {
        Dbc dbc = parse("""
                BU_: A
                BO_ 1 Fraction: 8 A
                BO_ 2 Quoted: 8 A
                BO_ 3 Default: 8 A
                BO_ 4 Zero: 8 A
                BO_ 5 Negative: 8 A
                BA_DEF_DEF_ "GenMsgCycleTime" 1e2;
                BA_ "GenMsgCycleTime" BO_ 1 2.5;
                BA_ "GenMsgCycleTime" BO_ 2 "20";
                BA_ "GenMsgCycleTime" BO_ 4 0;
                BA_ "GenMsgCycleTime" BO_ 5 -1;
                """);

        assertThat(dbc.messages())
                .extracting(DbcMessage::cycleTime)
                .containsExactly(
                        Duration.ofNanos(2_500_000), Duration.ofMillis(20), Duration.ofMillis(100), null, null);
        assertThat(dbc.warnings()).containsExactly("t.dbc:11: '-1' is no cycle time in ms; Negative is left without");
    }

    @Test
    void identifiersAreMendedAndThePlaceholderIsDropped() throws Exception {
        Dbc dbc = parse("""
                BU_: A
                BO_ 0x7FF Hex: 8 A
                BO_ 2048 Unflagged: 8 A
                BO_ -2147483647 Negative: 8 A
                BO_ 2047 Again: 8 A
                BO_ 3221225472 VECTOR__INDEPENDENT_SIG_MSG: 0 Vector__XXX
                 SG_ Spare : 0|8@1+ (1,0) [0|0] "" Vector__XXX
                BA_ "GenMsgCycleTime" BO_ 2147485696 10;
                """);

        assertThat(dbc.messages())
                .extracting(DbcMessage::id, DbcMessage::extended)
                .containsExactly(tuple(2047, false), tuple(2048, true), tuple(1, true), tuple(2047, false));
        assertThat(dbc.messages().get(1).cycleTime()).hasMillis(10);
        assertThat(dbc.warnings())
                .containsExactly(
                        "t.dbc:3: Unflagged has an identifier of over 11 bits; taken as extended",
                        "t.dbc:5: Again has the identifier of Hex, on line 2");
    }

    @Test
    void simpleAndExtendedMultiplexingComeOutAlike() throws Exception {
        Dbc dbc = parse("""
                BU_: A
                BO_ 1 M: 8 A
                 SG_ Inner m2M : 8|8@1+ (1,0) [0|0] "" A
                 SG_ Page M : 0|8@1+ (1,0) [0|0] "" A
                 SG_ Plain m1 : 8|8@1+ (1,0) [0|0] "" A
                 SG_ Leaf m0 : 16|8@1+ (1,0) [0|0] "" A
                BA_ "SystemSignalLongSymbol" SG_ 1 Inner "InnerPage";
                SG_MUL_VAL_ 1 Leaf Inner 0-0, 4 - 6;
                """);

        Selector leaf = new Selector("InnerPage", List.of(new Range(0, 0), new Range(4, 6)));
        assertThat(dbc.messages().get(0).signals())
                .extracting(Signal::multiplexer, Signal::selector)
                .containsExactly(
                        tuple(true, new Selector("Page", List.of(new Range(2, 2)))),
                        tuple(true, null),
                        tuple(false, new Selector("Page", List.of(new Range(1, 1)))),
                        tuple(false, leaf));
        assertThat(List.of(0L, 3L, 4L, 6L, 7L)).filteredOn(leaf::selects).containsExactly(0L, 4L, 6L);
        assertThat(dbc.warnings()).isEmpty();
    }

    @Test
    void multiplexersThatSelectEachOtherSelectNothing() throws Exception {
        Dbc dbc = parse("""
                BU_: A
                BO_ 1 M: 8 A
                 SG_ X m0M : 0|8@1+ (1,0) [0|0] "" A
                 SG_ Y m0M : 8|8@1+ (1,0) [0|0] "" A
                SG_MUL_VAL_ 1 X Y 0-0;
                SG_MUL_VAL_ 1 Y X 0-0;
                """);

        assertThat(dbc.messages().get(0).signals()).extracting(Signal::selector).containsExactly(null, null);
        assertThat(dbc.warnings()).hasSize(2).allMatch(warning -> warning.contains("no usable multiplexer"));
    }

    @Test
    void signalsThatOverlapOrStickOutLoadWithAWarning() throws Exception {
        Dbc dbc = parse("""
                BU_: A
                BO_ 1 M: 2 A
                 SG_ Big : 5|12@0+ (1,0) [0|0] "" A
                 SG_ Beside : 8|2@1+ (1,0) [0|0] "" A
                 SG_ Over : 10|1@1+ (1,0) [0|0] "" A
                 SG_ Out : 8|2@0+ (1,0) [0|0] "" A
                """);

        assertThat(dbc.messages().get(0).signals()).hasSize(4);
        assertThat(dbc.warnings())
                .containsExactly(
                        "t.dbc:5: Over overlaps another signal of M", "t.dbc:6: Out does not fit in the 2 bytes of M");
    }

    @Test
    void theSignalsOfABrokenMessageGoWithIt() throws Exception {
        Dbc dbc = parse("""
                BU_: A
                BO_ 1 Good: 8 A
                BO_ two Bad: 8 A
                 SG_ S : 0|8@1+ (1,0) [0|0] "" A
                """);

        assertThat(dbc.messages())
                .singleElement()
                .satisfies(good -> assertThat(good.signals()).isEmpty());
        assertThat(dbc.warnings())
                .containsExactly(
                        "t.dbc:3: skipped this BO_: expected a message identifier, not 'two'",
                        "t.dbc:4: skipped this SG_: the signal S is in no message");
    }

    @Test
    void warningsAreCapped() throws Exception {
        assertThat(parse("BU_: A\nBO_ 1 M: 8 A\n" + "ODD_ 1;\n".repeat(250)).warnings())
                .hasSize(201)
                .endsWith("t.dbc:203: 50 more warnings, from this line on, are left out");
    }

    private static Dbc parse(String text) throws BadInputException {
        return DbcReader.parse("t.dbc", text);
    }
}
