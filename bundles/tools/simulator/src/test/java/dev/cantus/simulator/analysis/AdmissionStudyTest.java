package dev.cantus.simulator.analysis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.policy.edf.EarliestDeadlineFirst;
import dev.cantus.simulator.fixtures.Sweeps;
import java.io.ByteArrayInputStream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.w3c.dom.Document;

class AdmissionStudyTest {
    @Test
    void setsThatFill95PercentAreAdmittedThoughC2AcceptsNone() {
        AdmissionStudy.Point point = AdmissionStudy.measure(new EarliestDeadlineFirst(), 95, Sweeps.size(1000), 1);

        assertThat(point.admitted()).isGreaterThanOrEqualTo(0.99);
        assertThat(point.c2()).isZero();
    }

    @Test
    void thePlotHasThreeCurvesThatFallFromAllToNone() throws Exception {
        AdmissionStudy study = AdmissionStudy.run(new EarliestDeadlineFirst(), 2, 1);

        Document svg = DocumentBuilderFactory.newInstance()
                .newDocumentBuilder()
                .parse(new ByteArrayInputStream(study.svg().getBytes(UTF_8)));

        assertThat(svg.getElementsByTagName("polyline").getLength()).isEqualTo(3);
        assertThat(study.points())
                .startsWith(new AdmissionStudy.Point(50, 1, 1, 1))
                .endsWith(new AdmissionStudy.Point(100, 0, 0, 0));
    }
}
