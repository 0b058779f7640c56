package dev.cantus.simulator.analysis;

import static java.util.stream.Collectors.joining;

import dev.cantus.simulator.analysis.AdmissionStudy.Point;
import java.util.Locale;
import java.util.function.ToDoubleFunction;

/** Draws a study as an SVG that needs no other file. It has its own background, so it reads on a dark page too. */
final class StudyPlot {
    private static final int WIDTH = 720;
    private static final int HEIGHT = 420;
    private static final int LEFT = 70;
    private static final int RIGHT = 690;
    private static final int TOP = 95;
    private static final int BOTTOM = 360;
    private static final int LEGEND_Y = 70;
    private static final int LEGEND_STEP = 190;

    private final AdmissionStudy study;
    private final StringBuilder svg = new StringBuilder();

    StudyPlot(AdmissionStudy study) {
        this.study = study;
    }

    String draw() {
        String title = "Random sets admitted, by load";
        add(
                "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' viewBox='0 0 %d %d'",
                WIDTH, HEIGHT, WIDTH, HEIGHT);
        add("     font-family='sans-serif' font-size='13' fill='#222'>");
        add("<title>%s</title>", title);
        add("<rect width='100%%' height='100%%' fill='white'/>");
        add("<text x='%d' y='26' font-size='17' font-weight='bold'>%s</text>", LEFT, title);
        add(
                "<text x='%d' y='45' fill='#666'>%,d sets for each percent of load, seed %d</text>",
                LEFT, study.sets(), study.seed());
        axes();
        curve(0, "Condition C1 (rm)", "#d55e00", "2 4", Point::c1);
        curve(1, "Condition C2 (edf)", "#009e73", "8 4", Point::c2);
        curve(2, "Cantus (" + study.policy() + ")", "#0072b2", "none", Point::admitted);
        add("</svg>");
        return svg.toString();
    }

    private void axes() {
        for (int percent = 0; percent <= 100; percent += 25) {
            double y = y(percent / 100.0);
            add("<path d='M%d %.1fH%d' stroke='#ddd'/>", LEFT, y, RIGHT);
            add("<text x='%d' y='%.1f' text-anchor='end'>%d%%</text>", LEFT - 8, y + 4, percent);
        }
        for (int percent = AdmissionStudy.LOWEST_PERCENT; percent <= 100; percent += 5) {
            add("<path d='M%.1f %dV%d' stroke='#eee'/>", x(percent), TOP, BOTTOM + 5);
            add("<text x='%.1f' y='%d' text-anchor='middle'>%d%%</text>", x(percent), BOTTOM + 20, percent);
        }
        add(
                "<text x='%d' y='%d' text-anchor='middle'>load, as a share of a hard window of %,d bits</text>",
                (LEFT + RIGHT) / 2, BOTTOM + 45, AdmissionStudy.WINDOW_BITS);
        add(
                "<text transform='translate(18 %d) rotate(-90)' text-anchor='middle'>sets admitted</text>",
                (TOP + BOTTOM) / 2);
    }

    private void curve(int position, String label, String colour, String dashes, ToDoubleFunction<Point> share) {
        String points = study.points().stream()
                .map(p -> String.format(Locale.ROOT, "%.1f,%.1f", x(p.percent()), y(share.applyAsDouble(p))))
                .collect(joining(" "));
        int legendX = LEFT + position * LEGEND_STEP;
        add(
                "<g fill='none' stroke='%s' stroke-width='2.5' stroke-linejoin='round' stroke-dasharray='%s'>",
                colour, dashes);
        add("<polyline points='%s'/><path d='M%d %dh32'/></g>", points, legendX, LEGEND_Y);
        add(
                "<text x='%d' y='%d'>%s</text>",
                legendX + 40, LEGEND_Y + 4, label.replace("&", "&amp;").replace("<", "&lt;"));
    }

    private static double x(int percent) {
        int lowest = AdmissionStudy.LOWEST_PERCENT;
        return LEFT + (double) (RIGHT - LEFT) * (percent - lowest) / (100 - lowest);
    }

    private static double y(double share) {
        return BOTTOM - (BOTTOM - TOP) * share;
    }

    @SuppressWarnings("AnnotateFormatMethod") // The annotation is not worth a dependency.
    private void add(String format, Object... values) {
        svg.append(String.format(Locale.ROOT, format, values)).append('\n');
    }
}
