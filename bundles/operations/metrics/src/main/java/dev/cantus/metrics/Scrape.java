package dev.cantus.metrics;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cantus.support.metrics.Histogram;
import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.prometheus.metrics.model.snapshots.ClassicHistogramBuckets;
import io.prometheus.metrics.model.snapshots.CounterSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import io.prometheus.metrics.model.snapshots.HistogramSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.DoubleStream;

/** The figures of one scrape, gathered by name. Each name gets {@code cantus_} before it, and a counter's {@code _total} after. */
final class Scrape {
    private static final double[] BOUNDS_S = DoubleStream.concat(
                    Histogram.BOUNDS_NS.stream().mapToDouble(ns -> ns / 1e9), DoubleStream.of(Double.POSITIVE_INFINITY))
            .toArray();

    private final Map<String, CounterSnapshot.Builder> counters = new HashMap<>();
    private final Map<String, GaugeSnapshot.Builder> gauges = new HashMap<>();
    private final Map<String, HistogramSnapshot.Builder> histograms = new HashMap<>();

    void counter(String name, String help, Labels labels, double value) {
        counters.computeIfAbsent(
                        name,
                        unused ->
                                CounterSnapshot.builder().name("cantus_" + name).help(help))
                .dataPoint(CounterSnapshot.CounterDataPointSnapshot.builder()
                        .labels(labels)
                        .value(value)
                        .build());
    }

    void gauge(String name, String help, Labels labels, double value) {
        gauges.computeIfAbsent(
                        name,
                        unused -> GaugeSnapshot.builder().name("cantus_" + name).help(help))
                .dataPoint(GaugeSnapshot.GaugeDataPointSnapshot.builder()
                        .labels(labels)
                        .value(value)
                        .build());
    }

    void histogram(String name, String help, Labels labels, Histogram times) {
        histograms
                .computeIfAbsent(
                        name,
                        unused -> HistogramSnapshot.builder()
                                .name("cantus_" + name)
                                .help(help))
                .dataPoint(HistogramSnapshot.HistogramDataPointSnapshot.builder()
                        .labels(labels)
                        .classicHistogramBuckets(ClassicHistogramBuckets.of(BOUNDS_S, times.counts()))
                        .sum(times.sumNs() / 1e9)
                        .build());
    }

    String text() {
        MetricSnapshots.Builder all = MetricSnapshots.builder();
        counters.values().forEach(counter -> all.metricSnapshot(counter.build()));
        gauges.values().forEach(gauge -> all.metricSnapshot(gauge.build()));
        histograms.values().forEach(histogram -> all.metricSnapshot(histogram.build()));
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        try {
            PrometheusTextFormatWriter.create().write(out, all.build());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return out.toString(UTF_8);
    }
}
