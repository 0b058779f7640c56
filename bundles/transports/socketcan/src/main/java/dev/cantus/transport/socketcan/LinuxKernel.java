package dev.cantus.transport.socketcan;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import tel.schich.javacan.JavaCAN;

/** The kernel of this host. */
final class LinuxKernel implements Kernel {
    private static final long IP_TIMEOUT_S = 10;

    /** Throws a LinkageError if the native library will not load. */
    LinuxKernel() {
        // JavaCAN does the same, but hides why it failed.
        System.loadLibrary(JavaCAN.LIB_NAME);
    }

    @Override
    public CanSocket open(String device, boolean fd) throws KernelException {
        return JavaCanSocket.open(device, fd);
    }

    /** A controller's settings are to be had through netlink alone, which JavaCAN does not speak; {@code ip} does. */
    @Override
    public DeviceDetails inspect(String device) {
        try {
            Process ip = new ProcessBuilder(ip(), "-details", "link", "show", "dev", device)
                    .redirectError(ProcessBuilder.Redirect.DISCARD)
                    .start();
            try {
                if (ip.waitFor(IP_TIMEOUT_S, TimeUnit.SECONDS) && ip.exitValue() == 0) {
                    return DeviceDetails.parse(new String(ip.getInputStream().readAllBytes(), UTF_8));
                }
            } finally {
                ip.destroyForcibly();
            }
        } catch (IOException e) {
            return DeviceDetails.UNKNOWN;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        return DeviceDetails.UNKNOWN;
    }

    @Override
    public String driverOf(String device) {
        try {
            return String.valueOf(Files.readSymbolicLink(Path.of("/sys/class/net", device, "device", "driver"))
                    .getFileName());
        } catch (IOException none) {
            return "";
        }
    }

    /** An ordinary user's PATH often lacks these folders. */
    private static String ip() {
        return Stream.of("/usr/sbin/ip", "/sbin/ip")
                .filter(file -> Files.isExecutable(Path.of(file)))
                .findFirst()
                .orElse("ip");
    }
}
