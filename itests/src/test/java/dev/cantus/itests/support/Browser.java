package dev.cantus.itests.support;

import static dev.cantus.itests.support.Await.await;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.logging.Level;
import org.openqa.selenium.By;
import org.openqa.selenium.Dimension;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.interactions.Actions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;

/** Headless Chromium. */
public final class Browser implements AutoCloseable {
    private final ChromeDriver driver;

    /** Starts it, or skips the test. */
    public Browser() {
        ChromeOptions options = new ChromeOptions()
                .setBinary(Tools.need("chromium").toFile())
                .addArguments(
                        "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-dev-shm-usage")
                .addArguments("--disable-background-networking", "--disable-component-update", "--disable-sync");
        if (System.getProperty("user.name").equals("root")) {
            options.addArguments("--no-sandbox"); // It does not start otherwise.
        }
        driver = new ChromeDriver(
                new ChromeDriverService.Builder()
                        .usingDriverExecutable(Tools.need("chromedriver").toFile())
                        .build(),
                options);
    }

    public void open(String url) {
        driver.manage().window().setSize(new Dimension(1400, 1000));
        driver.get(url);
    }

    public WebElement find(String selector) {
        return await(selector)
                .ignoreExceptions()
                .until(() -> driver.findElement(By.cssSelector(selector)), WebElement::isDisplayed);
    }

    /** Clicks what the page may replace at any moment. */
    public void click(String selector) {
        await(selector)
                .ignoreExceptions()
                .untilAsserted(
                        () -> driver.findElement(By.cssSelector(selector)).click());
    }

    public String text(String selector) {
        return String.valueOf(script("return document.querySelector(arguments[0])?.textContent", selector));
    }

    public void awaitText(String selector, String... texts) {
        await(selector + " to show " + List.of(texts))
                .untilAsserted(() -> assertThat(text(selector)).contains(texts));
    }

    public Object script(String script, Object... arguments) {
        return driver.executeScript(script, arguments);
    }

    /** Moves the pointer to a point, counted from the middle of an element. */
    public void pointAt(String selector, int x, int y) {
        new Actions(driver).moveToElement(find(selector), x, y).perform();
    }

    /** Returns the errors that pages have had since the last call, but for the answers that they expect. */
    public List<String> errors() {
        return driver.manage().logs().get(LogType.BROWSER).getAll().stream()
                .filter(entry -> entry.getLevel().equals(Level.SEVERE)
                        && !entry.getMessage().contains("status of 401"))
                .map(LogEntry::getMessage)
                .toList();
    }

    /** Leaves a picture under {@code target/screenshots}, and returns whether the page fits the width. */
    public boolean photograph(String name, int width, int height) throws IOException {
        driver.manage().window().setSize(new Dimension(width, height));
        driver.executeAsyncScript("requestAnimationFrame(() => requestAnimationFrame(arguments[0]))");
        Files.write(
                Files.createDirectories(Path.of("target", "screenshots")).resolve(name + ".png"),
                driver.getScreenshotAs(OutputType.BYTES));
        return script("return document.documentElement.scrollWidth <= innerWidth")
                .equals(true);
    }

    @Override
    public void close() {
        driver.quit();
    }
}
