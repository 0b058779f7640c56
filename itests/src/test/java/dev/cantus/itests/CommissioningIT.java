package dev.cantus.itests;

import static dev.cantus.itests.support.Await.await;
import static dev.cantus.itests.support.Peers.configure;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.cantus.cli.home.Features;
import dev.cantus.cli.home.Installation;
import dev.cantus.itests.support.Browser;
import dev.cantus.itests.support.Distribution;
import dev.cantus.itests.support.Launch;
import dev.cantus.itests.support.Launch.Outcome;
import dev.cantus.itests.support.Operator;
import dev.cantus.itests.support.Peers;
import dev.cantus.itests.support.Reports;
import dev.cantus.itests.support.SharedBus;
import dev.cantus.itests.support.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The tank runs on a master's gateway. All here is done from a second gateway, which has none of its jars or files. */
class CommissioningIT {
    private static final String MARKUP = "<img/src=x/onerror=document.title='hit'>";

    private static final String CANMATRIX = """
            import json, sys, canmatrix, canmatrix.formats
            matrix = canmatrix.formats.loadp_flat(sys.argv[1], dbcImportEncoding="utf-8")
            for line in open(sys.argv[2]):
                id, data = line.split()[2].split("#")
                frame = matrix.frame_by_id(canmatrix.ArbitrationId(int(id, 16), extended=True))
                if frame and frame.signals:
                    values = {name: signal.named_value for name, signal in frame.decode(bytes.fromhex(data)).items()}
                    print(json.dumps({"id": id, "payload": data.lower(), "values": values}, default=float))
            """;

    private static final String TERMINAL = """
            import os, pty, select, sys, time
            pid, terminal = pty.fork()
            if pid == 0:
                os.execvpe("env", ["env", "--default-signal=INT"] + sys.argv[1:], dict(os.environ, TERM="xterm"))
            def expect(keys, text):
                os.write(terminal, keys)
                seen, end = b"", time.time() + 25
                while text not in seen:
                    if time.time() > end:
                        sys.exit("no %r after %r, but %r" % (text, keys, seen))
                    if select.select([terminal], [], [], 0.2)[0]:
                        seen += os.read(terminal, 4096)
            expect(b"", b"cantus>")
            expect(b"subj\\t", b"ects")
            expect(b"\\r", b"cantus>")
            expect(b"sub tank/le\\t", b"vel")
            expect(b"\\r", b"level=")
            expect(b"\\x03", b"cantus>")
            expect(b"\\x1bOA", b"tank/level")
            expect(b" --count 1 --hex\\r", b"node 0  ")
            os.write(terminal, b"exit\\r")
            try:
                while os.read(terminal, 4096):
                    pass
            except OSError:
                pass
            sys.exit(os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]))
            """;

    @TempDir
    static Path folder;

    private static Distribution cantus;
    private static Operator plant;
    private static Operator laptop;
    private static int port;

    @BeforeAll
    static void start() throws IOException {
        cantus = Distribution.unpackIn(folder);
        SharedBus bus = new SharedBus(folder);
        plant = bus.server("plant");
        laptop = bus.client("laptop");
        port = Peers.freePort();
        configure(plant.home(), "dev.cantus.master~can0", "cycle = 25ms", "host-latency = 4ms");
        configure(laptop.home(), "dev.cantus.http", "port = " + port);
        Installation installation = new Installation(cantus.root());
        new Features(plant.home(), installation).set(List.of("socketcand", "examples"), true);
        new Features(laptop.home(), installation).set(List.of("socketcand", "web", "devices"), true);
        cantus.run(plant.home());
        cantus.run(laptop.home());
        laptop.awaitOutput("subjects", "tank/valve", "tank/alarm", "tank/recipe");
    }

    @AfterAll
    static void stop() {
        cantus.close();
    }

    @Test
    void valuesShowByNameAndInTheirUnits() throws IOException {
        assertThat(laptop.must("sub tank/level --count 1"))
                .containsPattern("tank/level  node 0  level=[\\d.]+ l  state=[A-Z]+");
        assertThat(laptop.json("sub --match tank/* --count 20").findValues("values"))
                .anyMatch(values -> values.has("opening"));
        assertThat(laptop.must("monitor tank/valve --count 1")).containsPattern("opening=[\\d.]+ %");
        assertThat(laptop.must("channels --all")).contains("tank/level", "plant");
    }

    @Test
    void aValueIsWrittenByNameUnlessItsSubjectIsClaimed() throws IOException {
        assertThat(laptop.run("pub tank/target level=500")).isEqualTo(new Outcome(0, "sent 1 event as srt\n", ""));
        assertThat(laptop.run("pub tank/target level=5000"))
                .isEqualTo(new Outcome(2, "", "level is from 0 to 1000 l, not 5000\n"));
        assertThat(laptop.run("pub tank/target 80"))
                .returns(2, Outcome::status)
                .extracting(Outcome::err)
                .asString()
                .contains("level: float32");
        assertThat(laptop.run("pub tank/valve opening=40"))
                .returns(1, Outcome::status)
                .extracting(Outcome::err)
                .asString()
                .contains("plant has claimed it");
    }

    @Test
    void aPreviewSaysWhatElseAChangeWouldDo() throws IOException {
        assertThat(laptop.run("stream change tank/level --period 110ms --dry-run")
                        .err())
                .contains("rounded down", "tank/level is in a loop with tank/valve");
        assertThat(plant.streams("period_us")).containsEntry("tank/level", "50000");
    }

    @Test
    void aCallGetsItsReplyAndAMisspeltNameIsNoticed() throws IOException {
        assertThat(laptop.must("call tank/recipe batch=large")).isEqualTo("level=700 l\n");
        assertThat(laptop.run("call tank/recipy"))
                .isEqualTo(new Outcome(1, "", "nobody serves tank/recipy; did you mean tank/recipe?\n"));
        assertThat(laptop.run("call tank/recipe 07").err()).contains("threw", "no constant of Size");
        assertThat(laptop.run("pub tank/taget 00").err())
                .isEqualTo("note: nobody subscribes to tank/taget; did you mean tank/target?\n");
        try (Launch sub = cantus.launch("ctl", "--home", laptop.home().toString(), "sub", "tank/levl")) {
            sub.awaitErr("nobody publishes tank/levl yet; did you mean tank/level?");
        }
    }

    @Test
    void canmatrixReadsARecordedLogWithTheExportedFileAsCantusDoes() throws IOException {
        assumeTrue(
                Files.exists(Path.of("/usr/lib/python3/dist-packages/canmatrix")),
                "python3-canmatrix is not installed");
        String fields = "a:int13*0.25-40°C,b:bool,c:enum2(X|Y|Z),d:uint11*2+5,e:float32";
        plant.must("stream add odd/\"name\" --period 200ms --fields " + fields);
        plant.must("pub odd/\"name\" a=-512.75 b=true c=Z d=4099 e=-0.15625");
        assertThat(plant.run("pub odd/\"name\" a=20 --fields a:int13*0.25°C").err())
                .contains("is refused: as it is published");
        Path dbc = Files.writeString(folder.resolve("bus.dbc"), laptop.awaitOutput("export dbc", "odd__name_"));
        Path log = folder.resolve("bus.log");
        Launch monitor = cantus.launch("ctl", "--home", plant.home().toString(), "monitor", "--json", "--seconds", "5")
                .awaitErr("monitoring");
        laptop.must("record " + log + " --seconds 2");
        Map<String, JsonNode> own = new HashMap<>();
        Reports.json(monitor.awaitExit())
                .forEach(frame ->
                        own.put(frame.get("id").asText() + frame.get("payload").asText(), frame.get("values")));
        plant.must("stream remove odd/\"name\"");

        Outcome decoded =
                Peers.python(cantus, CANMATRIX, dbc.toString(), log.toString()).awaitExit();

        assertThat(decoded.out())
                .as(decoded.err())
                .contains("\"a\": -512.75", "\"c\": \"Z\"", "\"level\"", "\"opening\"");
        for (String line : decoded.out().lines().toList()) {
            JsonNode frame = new ObjectMapper().readTree(line);
            JsonNode values =
                    own.get(frame.get("id").asText() + frame.get("payload").asText());
            assertThat(values).as(line).hasSameSizeAs(frame.get("values"));
            frame.get("values")
                    .properties()
                    .forEach(field -> assertSameValue(field.getValue(), values.get(field.getKey())));
        }
        assertThat(cantus.cantus("decode", dbc.toString(), log.toString()).out())
                .contains("-512.75");
    }

    @Test
    void theShellCompletesRemembersAndOutlivesCtrlC() throws IOException {
        Outcome outcome = cantus.launch(
                        Tools.need("python3"),
                        "-c",
                        TERMINAL,
                        cantus.root().resolve("bin/cantus").toString(),
                        "ctl",
                        "--home",
                        laptop.home().toString())
                .awaitExit();

        assertThat(outcome.status()).as(outcome.err()).isZero();
        assertThat(laptop.home().data().resolve("ctl-history")).content().contains("sub tank/level");
    }

    @Test
    void theConsolePlotsWritesAndChangesStreams() throws IOException {
        try (Browser browser = new Browser()) {
            browser.open("http://127.0.0.1:" + port + "/");
            browser.awaitText("#subjects", "tank/level", "plant", "tank/recipe", " l");
            browser.awaitText("#nodes", "plant", "laptop");
            browser.awaitText("#log", "Running in");
            plot(browser);
            write(browser);
            changeAStream(browser);

            assertThat(browser.script("return document.images.length + document.title"))
                    .isEqualTo("0Cantus");
            assertThat(browser.photograph("commissioning-desktop", 1400, 1300)).isTrue();
            assertThat(browser.photograph("commissioning-tablet", 800, 1200)).isTrue();
            assertThat(browser.errors()).allMatch(error -> error.contains("status of 409"));
        }
    }

    private static void plot(Browser browser) {
        browser.click("[aria-label='Plot tank/level level']");
        browser.click("[aria-label='Plot tank/valve opening']");
        await("the plot to fill")
                .until(() -> browser.script(
                                "return plot.chart.data.slice(1).every((line) => line.filter((value) => value != null).length > 40)")
                        .equals(true));
        browser.awaitText(".u-legend", "tank/level", " l", "tank/valve", " %");
    }

    private static void write(Browser browser) throws IOException {
        browser.click("[aria-label='Write tank/target']");
        browser.find("#write-fields input").sendKeys("555");
        browser.find("#write").click();
        browser.find("#token")
                .sendKeys(Files.readString(laptop.home().data().resolve("http-token"))
                        .strip());
        browser.find("#use-token").click();
        browser.awaitText("#write-outcome", "Sent.");
        browser.photograph("commissioning-write", 1400, 1000);
        browser.find("#write-close").click();
        browser.awaitText("[aria-label='Plot tank/target level']", "level 555 l");
        laptop.awaitLog("POST /api/publish", "555", ": 200");
        await("the controller to follow")
                .until(() -> browser.script(
                                "return plot.chart.data[1].filter((level) => Math.abs(level - 555) < 15).length > 20")
                        .equals(true));

        browser.click("[aria-label='Write tank/valve']");
        browser.find("#write-fields input").sendKeys("40");
        browser.find("#write").click();
        browser.awaitText("#write-outcome", "plant has claimed it");
        browser.find("#write-close").click();
    }

    private static void changeAStream(Browser browser) throws IOException {
        browser.find("#add-stream").click();
        browser.find("[name=subject]").sendKeys(MARKUP);
        browser.find("[name=fields]").sendKeys("heat: int16 *0.1 <b>");
        preview(browser, "1ms", "would be refused", "shorter than the cycle");
        assertThat(browser.find("#stream-apply").isEnabled()).isFalse();
        preview(browser, "500ms", "would be admitted");
        assertThat(plant.streams("period_us")).doesNotContainKey(MARKUP);
        browser.photograph("commissioning-stream", 1400, 1000);
        apply(browser, "#stream-apply", "is added");
        browser.awaitText("#subjects", MARKUP, "heat 0 <b>");

        browser.click("#channels button");
        preview(browser, "250ms", "would be admitted");
        apply(browser, "#stream-apply", "is changed");
        assertThat(plant.streams("period_us")).containsEntry(MARKUP, "250000");

        browser.click("#channels button");
        browser.script("window.confirm = () => true");
        apply(browser, "#stream-remove", "is removed");
        assertThat(plant.streams("period_us")).doesNotContainKey(MARKUP);
    }

    private static void preview(Browser browser, String period, String... verdict) {
        browser.find("[name=period]").clear();
        browser.find("[name=period]").sendKeys(period);
        browser.find("#stream-preview").click();
        browser.awaitText("#stream-outcome", verdict);
    }

    private static void apply(Browser browser, String button, String outcome) {
        browser.find(button).click();
        browser.awaitText("#stream-outcome", MARKUP + " " + outcome);
        browser.find("#stream-close").click();
    }

    /** Cantus shows a float32 in its fewest digits, and canmatrix in all. */
    private static void assertSameValue(JsonNode theirs, JsonNode ours) {
        if (ours.isTextual()) {
            assertThat(theirs).isEqualTo(ours);
        } else {
            assertThat((float) theirs.asDouble()).isEqualTo((float) ours.asDouble());
        }
    }
}
