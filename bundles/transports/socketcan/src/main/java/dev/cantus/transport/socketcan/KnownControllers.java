package dev.cantus.transport.socketcan;

import dev.cantus.can.CanController;

/**
 * What is known of Linux drivers. Some give their controller one frame at a time, and the next only from its interrupt. Their gaps are
 * cautious estimates, and none has been measured.
 */
final class KnownControllers {
    /** Over SPI, the next frame waits for a kernel thread and several transfers. */
    private static final CanController BEHIND_SPI = new CanController(0, 1, 300_000);

    private static final CanController ON_CHIP = new CanController(0, 1, 50_000);

    private KnownControllers() {}

    static CanController of(String driver) {
        return switch (driver) {
            case "mcp251x", "hi3110", "tcan4x5x" -> BEHIND_SPI;
            case "flexcan",
                    "sun4i_can",
                    "sja1000_platform",
                    "sja1000_isa",
                    "peak_pci",
                    "kvaser_pci",
                    "ems_pci",
                    "sja1000_plx_pci" -> ON_CHIP;
            default -> CanController.BACK_TO_BACK;
        };
    }

    /** Returns whether a driver takes restart-ms. */
    static boolean canRestart(String driver) {
        return !driver.equals("gs_usb") && !driver.equals("slcan");
    }
}
