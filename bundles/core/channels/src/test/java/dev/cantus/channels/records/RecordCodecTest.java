package dev.cantus.channels.records;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.cantus.api.Field;
import dev.cantus.protocol.layout.PayloadLayout;
import java.lang.reflect.Constructor;
import java.math.BigDecimal;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.DayOfWeek;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RecordCodecTest {
    private static final int LAYOUTS = 150;
    private static final List<String> TYPES =
            List.of("boolean", "byte", "short", "int", "long", "float", "double", "java.time.DayOfWeek");
    private static final double[] SCALES = {0.001, 0.1, 0.25, 2, -0.5};

    /** A component as its source has it, and a way to draw a value that it holds exactly. */
    private record Drawn(String source, Function<Random, Object> value) {}

    record Limited(
            @Field(max = 0.1) float share,
            @Field(bits = 4) int nibble,
            @Field(scale = 0.5, bits = 8, unsigned = true) double half) {}

    record WithText(String name) {}

    record Wide(@Field(unsigned = true) byte count, DayOfWeek day) {}

    @Test
    void randomRecordsRoundTripAndTheirAnnouncedLayoutsReadTheSame(@TempDir Path folder) throws Exception {
        Random random = new Random(1);
        List<List<Drawn>> records = Stream.generate(() -> IntStream.range(0, 1 + random.nextInt(9))
                        .mapToObj(i -> draw(random, "f" + i))
                        .toList())
                .limit(LAYOUTS)
                .toList();
        try (URLClassLoader loader = compile(records, folder)) {
            for (int i = 0; i < LAYOUTS; i++) {
                assertRoundTrips(loader.loadClass("R" + i), records.get(i), random);
            }
        }
    }

    @Test
    void aValueOutOfRangeIsRefusedAndOneAtItsEdgeIsNot() {
        RecordCodec<Limited> codec = new RecordCodec<>(Limited.class);

        assertThat(codec.decode(codec.encode(new Limited(0.1f, -8, 127.4)))).isEqualTo(new Limited(0.1f, -8, 127.5));
        Map.of(
                        new Limited(0.11f, 0, 0),
                        "share is from",
                        new Limited(Float.NaN, 0, 0),
                        "share cannot be NaN",
                        new Limited(0, 8, 0),
                        "nibble is from -8 to 7, not 8",
                        new Limited(0, 0, 128),
                        "half is from 0 to 127.5",
                        new Limited(0, 0, Double.NaN),
                        "half cannot be NaN")
                .forEach((value, cause) -> assertThatIllegalArgumentException()
                        .isThrownBy(() -> codec.encode(value))
                        .withMessageContaining(cause));
    }

    @Test
    void whatARecordCannotHoldIsNeverMadeUp() {
        RecordCodec<Wide> codec = new RecordCodec<>(Wide.class);

        assertThatIllegalArgumentException()
                .isThrownBy(() -> codec.decode(new byte[] {-1, 0}))
                .withMessage("count is 255, which is too large for a Java byte");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> codec.decode(new byte[] {0, 7}))
                .withMessage("day is 7, which is no constant of DayOfWeek");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> new RecordCodec<>(WithText.class))
                .withMessageContaining("name is a String");
    }

    private static <T> void assertRoundTrips(Class<T> type, List<Drawn> components, Random random)
            throws ReflectiveOperationException {
        RecordCodec<T> codec = new RecordCodec<>(type);
        PayloadLayout announced = PayloadLayout.fromTheWire(
                        codec.layout().orElseThrow().onTheWire())
                .orElseThrow();
        assertThat(announced.fields()).isEqualTo(codec.layout().orElseThrow().fields());
        Constructor<?> constructor = type.getDeclaredConstructors()[0];
        constructor.setAccessible(true);
        for (int i = 0; i < 20; i++) {
            T value = type.cast(constructor.newInstance(components.stream()
                    .map(component -> component.value.apply(random))
                    .toArray()));
            byte[] payload = codec.encode(value);

            assertThat(codec.decode(payload)).as("%s", announced).isEqualTo(value);
            assertThat(announced.encode(announced.values(payload), 0))
                    .as("%s", value)
                    .isEqualTo(payload);
        }
    }

    private static Drawn draw(Random random, String name) {
        String type = TYPES.get(random.nextInt(TYPES.size()));
        String component = type + " " + name;
        boolean plain = random.nextInt(3) == 0;
        return switch (type) {
            case "boolean" -> new Drawn(component, Random::nextBoolean);
            case "java.time.DayOfWeek" ->
                new Drawn(
                        "@Field(bits = %d) %s".formatted(3 + random.nextInt(8), component),
                        values -> DayOfWeek.of(1 + values.nextInt(7)));
            case "float" ->
                new Drawn("@Field(unit = \"km/h\") " + component, values ->
                        (float) (values.nextGaussian() * Math.pow(10, values.nextInt(-30, 30))));
            case "double" ->
                plain
                        ? new Drawn(
                                component, values -> values.nextGaussian() * Math.pow(10, values.nextInt(-300, 300)))
                        : scaled(random, component);
            default -> whole(random, type, component, plain);
        };
    }

    private static Drawn whole(Random random, String type, String component, boolean plain) {
        int width = 8 << (TYPES.indexOf(type) - 1);
        int bits = plain ? width : 1 + random.nextInt(width - 1);
        boolean unsigned = !plain && random.nextBoolean();
        return new Drawn(
                plain ? component : "@Field(bits = %d, unsigned = %b) %s".formatted(bits, unsigned, component),
                values -> {
                    long raw = raw(values, bits, unsigned);
                    return List.<Object>of((byte) raw, (short) raw, (int) raw, raw)
                            .get(TYPES.indexOf(type) - 1);
                });
    }

    private static Drawn scaled(Random random, String component) {
        int bits = 1 + random.nextInt(40);
        boolean unsigned = random.nextBoolean();
        double scale = SCALES[random.nextInt(SCALES.length)];
        int offset = random.nextInt(-300, 300);
        return new Drawn(
                "@Field(bits = %d, unsigned = %b, scale = %s, offset = %d) %s"
                        .formatted(bits, unsigned, scale, offset, component),
                values -> BigDecimal.valueOf(raw(values, bits, unsigned))
                        .multiply(BigDecimal.valueOf(scale))
                        .add(BigDecimal.valueOf(offset))
                        .doubleValue());
    }

    /** Every other one is at an edge. */
    private static long raw(Random random, int bits, boolean unsigned) {
        long high = random.nextBoolean()
                ? random.nextLong()
                : new long[] {0, -1, Long.MIN_VALUE, Long.MAX_VALUE}[random.nextInt(4)];
        return unsigned ? high >>> (Long.SIZE - bits) : high >> (Long.SIZE - bits);
    }

    private static URLClassLoader compile(List<List<Drawn>> records, Path folder) throws Exception {
        StringBuilder source = new StringBuilder("import dev.cantus.api.Field;\n");
        for (int i = 0; i < records.size(); i++) {
            source.append(records.get(i).stream()
                    .map(Drawn::source)
                    .collect(Collectors.joining(", ", "record R" + i + "(", ") {}\n")));
        }
        Path api = Path.of(
                Field.class.getProtectionDomain().getCodeSource().getLocation().toURI());
        Path file = Files.writeString(folder.resolve("Records.java"), source);
        assertThat(ToolProvider.getSystemJavaCompiler()
                        .run(null, null, null, "-proc:none", "-cp", api.toString(), file.toString()))
                .isZero();
        return new URLClassLoader(new URL[] {folder.toUri().toURL()}, Field.class.getClassLoader());
    }
}
