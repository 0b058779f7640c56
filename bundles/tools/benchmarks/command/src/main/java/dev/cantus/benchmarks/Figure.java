package dev.cantus.benchmarks;

import static java.util.Objects.requireNonNull;

import dev.cantus.support.json.Json;
import dev.cantus.support.text.Table;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * One result.
 *
 * @param baseline null if it could not be measured, or there is none
 * @param target in the unit of the value; null if it depends on a baseline that is lacking
 * @param details further figures of the same measurement, in words
 */
record Figure(
        String name,
        String unit,
        double value,
        String baselineName,
        @Nullable Double baseline,
        boolean atMost,
        @Nullable Double target,
        String details) {
    /** Starts one that has neither baseline nor target. */
    static Figure of(String name, String unit, double value) {
        return new Figure(name, unit, value, "none", null, true, null, "");
    }

    Figure beside(String what, @Nullable Double measured) {
        return new Figure(name, unit, value, what, measured, atMost, target, details);
    }

    Figure atMost(double limit) {
        return new Figure(name, unit, value, baselineName, baseline, true, limit, details);
    }

    Figure atMostTimes(double factor) {
        return baseline == null ? this : atMost(factor * baseline);
    }

    Figure atLeastTimes(double factor) {
        return atLeast(factor * requireNonNull(baseline));
    }

    Figure atLeast(double limit) {
        return new Figure(name, unit, value, baselineName, baseline, false, limit, details);
    }

    Figure with(String more) {
        return new Figure(name, unit, value, baselineName, baseline, atMost, target, more);
    }

    boolean met() {
        return target != null && (atMost ? value <= target : value >= target);
    }

    Json json() {
        return new Json()
                .put("name", name)
                .put("unit", unit)
                .put("value", value)
                .put("baseline_name", baselineName)
                .put("baseline", baseline)
                .put("target", target)
                .put("met", met())
                .put("details", details);
    }

    static String text(List<Figure> figures) {
        Table table = new Table("measure", ">value", "unit", ">baseline", "", ">target", "");
        figures.forEach(figure -> table.row(
                figure.name,
                number(figure.value),
                figure.unit,
                figure.baseline == null ? null : number(figure.baseline),
                figure.baselineName,
                figure.target == null ? null : (figure.atMost ? "<= " : ">= ") + number(figure.target),
                figure.met() ? "met" : figure.target == null ? "not judged" : "NOT MET"));
        return table
                + figures.stream()
                        .filter(figure -> !figure.details.isEmpty())
                        .map(figure -> "\n" + figure.name + ": " + figure.details + ".")
                        .collect(Collectors.joining())
                + "\n";
    }

    static String number(double value) {
        return new BigDecimal(value, new MathContext(3)).stripTrailingZeros().toPlainString();
    }
}
