package dev.cantus.transport.socketcan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.can.CanFilter;
import dev.cantus.can.CanFrame;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class KernelFiltersTest {
    private final FakeKernel kernel = new FakeKernel();
    private final KernelFilters filters = new KernelFilters(100, () -> {});

    @BeforeEach
    void passOnlyTheFirstIdentifier() throws KernelException {
        filters.use(kernel);
        filters.want(List.of(only(1)));
        filters.apply(filters.apply(-100));
        assertThat(kernel.filters).containsExactly(only(1));
    }

    @Test
    void aFrameWaitsUntilItsEchoWouldPass() throws KernelException {
        filters.want(List.of(only(2)));
        assertThat(filters.passEchoOf(frame(2))).isFalse();

        filters.apply(0);

        assertThat(filters.passEchoOf(frame(2))).isTrue();
    }

    @Test
    void aFilterStaysForAsLongAsAnEchoMayTake() throws KernelException {
        filters.want(List.of(only(2)));

        assertThat(filters.apply(0)).isEqualTo(100);
        filters.apply(99);
        assertThat(kernel.filters).containsExactly(only(1), only(2));
        filters.apply(100);
        assertThat(kernel.filters).containsExactly(only(2));
    }

    @Test
    void aFrameThatNoPortAskedForEndsTheFiltering() throws KernelException {
        assertThat(filters.passEchoOf(frame(9))).isFalse();

        filters.apply(0);

        assertThat(kernel.filters).isEmpty();
        assertThat(filters.passEchoOf(frame(9))).isTrue();
    }

    @Test
    void moreThanTheKernelTakesMeansNone() throws KernelException {
        filters.want(IntStream.range(0, 513).mapToObj(KernelFiltersTest::only).toList());

        filters.apply(filters.apply(0));

        assertThat(kernel.filters).isEmpty();
    }

    @Test
    void aNewSocketGetsThemAgain() throws KernelException {
        FakeKernel fresh = new FakeKernel();

        filters.use(fresh);
        filters.apply(filters.apply(0));

        assertThat(fresh.filters).containsExactly(only(1));
    }

    private static CanFilter only(int id) {
        return new CanFilter(id, 0x7FF, false);
    }

    private static CanFrame frame(int id) {
        return new CanFrame().reset(id, false, false, 0);
    }
}
