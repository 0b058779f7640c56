package dev.cantus.network.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cantus.network.Network;
import dev.cantus.network.text.BadInputException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Map;

/** Files that several tests start from. */
final class Samples {
    static final String DBC = """
            VERSION ""

            NS_ :
                CM_
                BA_DEF_

            BS_:
            BU_: Dash Engine Brake

            BO_ 256 EngineData: 8 Engine
             SG_ Page M : 0|4@1+ (1,0) [0|15] "" Dash
             SG_ Coolant m1 : 15|12@0- (0.1,-40) [-40|200] "°C" Dash,Brake

            BO_ 2147484160 BrakeEvent: 3 Brake
             SG_ Pressed : 0|1@1+ (1,0) [0|1] "" Vector__XXX

            BO_ 768 Orphan: 20 Vector__XXX

            BO_TX_BU_ 256 : Brake,Engine;
            CM_ BO_ 256 "Sent by the engine;
            see \\"the manual\\".";
            BA_DEF_ BO_ "GenMsgCycleTime" INT 0 65535;
            BA_DEF_DEF_ "GenMsgCycleTime" 0;
            BA_ "Baudrate" 125000;
            BA_ "GenMsgCycleTime" BO_ 256 15;
            VAL_ 2147484160 Pressed 0 "no" 1 "yes" ;
            SG_MUL_VAL_ 256 Coolant Page 1-1, 4-6;
            """;

    private Samples() {}

    static String network(String name) {
        try (InputStream in = Samples.class.getResourceAsStream("/networks/" + name + ".yaml")) {
            return new String(in.readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static Network parse(String yaml) throws BadInputException {
        return NetworkFile.parse("n.yaml", yaml, Map.of());
    }
}
