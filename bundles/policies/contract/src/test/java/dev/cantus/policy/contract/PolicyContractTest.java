package dev.cantus.policy.contract;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cantus.scheduling.Instance;
import dev.cantus.scheduling.SchedulingPolicy;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.NullAndEmptySource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each check of the contract fails for a policy with that flaw. The shipped policies show that it can be passed. */
class PolicyContractTest {
    private static final Comparator<Instance> SOUND = Comparator.comparingInt(Instance::cyclesLeft);

    @ParameterizedTest
    @NullAndEmptySource
    @ValueSource(strings = {"two words", "--dry-run", "fallback"})
    void aBadNameFails(String name) {
        assertThatThrownBy(contract(name, () -> SOUND)::hasANameThatUsersCanType)
                .isInstanceOf(AssertionError.class);
    }

    @Test
    void anOrderWithNoTiesFails() {
        var contract = contract(() -> (a, b) -> a.cyclesLeft() < b.cyclesLeft() ? -1 : 1);

        assertThatThrownBy(contract::swappingTwoInstancesReversesTheirOrder).hasMessageContaining("does not reverse");
    }

    @Test
    void aSubtractionThatOverflowsFails() {
        var contract = contract(() -> (a, b) -> (int) (a.laxityNs() - b.laxityNs()));

        assertThatThrownBy(contract::theOrderAndItsTiesAreTransitive).hasMessageContaining("is not after");
    }

    @Test
    void aToleranceFails() {
        var contract =
                contract(() -> (a, b) -> Math.abs(a.cyclesLeft() - b.cyclesLeft()) < 2 ? 0 : SOUND.compare(a, b));

        assertThatThrownBy(contract::theOrderAndItsTiesAreTransitive).hasMessageContaining("is not after");
    }

    @Test
    void chanceFails() {
        var random = new Random(1);
        var contract = contract(() -> SOUND.thenComparingInt(instance -> random.nextInt(instance.periodCycles())));

        assertThatThrownBy(contract::theOrderDependsOnNothingButTheTwoInstances).hasMessageContaining("asked again");
    }

    @Test
    void rememberingAnInstanceFails() {
        var contract = contract(() -> {
            var ranks = new IdentityHashMap<Instance, Integer>();
            return Comparator.comparing(instance -> ranks.computeIfAbsent(instance, Instance::periodCycles));
        });

        assertThatThrownBy(contract::theOrderDependsOnNothingButTheTwoInstances).hasMessageContaining("asked again");
    }

    @Test
    void aScratchFieldFailsOnlyAcrossThreads() {
        var contract = contract(() -> {
            var scratch = new AtomicInteger();
            return (a, b) -> {
                scratch.set(a.cyclesLeft());
                int other = b.cyclesLeft();
                return Integer.compare(scratch.get(), other);
            };
        });

        contract.theOrderDependsOnNothingButTheTwoInstances();
        assertThatThrownBy(contract::callsOnSeveralThreadsDoNotDisturbEachOther).hasMessageContaining("another thread");
    }

    @Test
    void aLockIsAllowed() {
        var lock = new Object();
        contract(() -> (a, b) -> {
                    synchronized (lock) {
                        return SOUND.compare(a, b);
                    }
                })
                .callsOnSeveralThreadsDoNotDisturbEachOther();
    }

    @Test
    void anOrderThatIsBackwardsFails() {
        assertThatThrownBy(contract(SOUND::reversed)::lightSetsAreAdmitted).hasMessageContaining("would be late");
    }

    private static PolicyContract contract(Supplier<Comparator<Instance>> order) {
        return contract("flawed", order);
    }

    private static PolicyContract contract(String name, Supplier<Comparator<Instance>> order) {
        return new PolicyContract() {
            @Override
            protected SchedulingPolicy policy() {
                return new Named(name, order.get());
            }
        };
    }

    private record Named(String name, Comparator<Instance> order) implements SchedulingPolicy {
        @Override
        public int compare(Instance a, Instance b) {
            return order.compare(a, b);
        }
    }
}
