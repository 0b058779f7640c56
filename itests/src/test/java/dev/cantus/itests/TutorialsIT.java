package dev.cantus.itests;

import dev.cantus.itests.support.Distribution;
import dev.cantus.itests.support.Page;
import dev.cantus.itests.support.Tutorials;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Follows the manual's tutorials from an empty folder: their poms and sources, Maven, and a running gateway. */
class TutorialsIT {
    private static final Page GUIDE = Page.at(Page.PROJECT.resolve("docs/learn/guide.md"));
    private static final Page POLICIES = Page.at(Page.PROJECT.resolve("docs/learn/policies.md"));

    private final Distribution cantus;

    private final Tutorials tutorials;

    TutorialsIT(@TempDir Path folder) throws IOException {
        cantus = Distribution.unpackIn(folder);
        tutorials = new Tutorials(GUIDE, POLICIES, cantus, folder);
    }

    @AfterEach
    void stop() {
        cantus.close();
    }

    @Test
    void theFirstBundlePublishes() throws IOException {
        tutorials.followTheGuide();
    }

    @Test
    void thePolicyKeepsTheContractAndTakesOver() throws IOException {
        tutorials.followThePolicyPage();
    }
}
