package dev.cantus.transport.socketcan;

/** What the transport needs of Linux. */
interface Kernel {
    /** Opens a socket that receives every frame, its own and error frames too. Fails unless the interface is up. */
    CanSocket open(String device, boolean fd) throws KernelException;

    /** Looks up how an interface is set. This is slow. */
    DeviceDetails inspect(String device);

    /** Returns the name of an interface's driver, or an empty text if it has none or is not there. */
    String driverOf(String device);
}
