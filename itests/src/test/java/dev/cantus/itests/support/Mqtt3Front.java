package dev.cantus.itests.support;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;

/** Makes a broker look like one that knows only MQTT 3.1.1: it refuses any other version as that standard says, and passes the rest on. */
public final class Mqtt3Front {
    private static final byte[] UNACCEPTABLE_VERSION = {0x20, 2, 0, 1};

    /** In a CONNECT of under 128 bytes. */
    private static final int VERSION_AT = 8;

    private Mqtt3Front() {}

    /** Listens on a free port of the loopback interface until the socket is closed. */
    public static ServerSocket before(int brokerPort) throws IOException {
        ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
        inTheBackground(() -> {
            while (!server.isClosed()) {
                Socket client = server.accept();
                inTheBackground(() -> serve(client, brokerPort));
            }
            return 0;
        });
        return server;
    }

    private static long serve(Socket client, int brokerPort) throws IOException {
        try (client) {
            byte[] start = client.getInputStream().readNBytes(VERSION_AT + 1);
            if (start[VERSION_AT] != 4) {
                client.getInputStream().skipNBytes(start[1] + 2L - start.length);
                client.getOutputStream().write(UNACCEPTABLE_VERSION);
                return 0;
            }
            try (Socket broker = new Socket(InetAddress.getLoopbackAddress(), brokerPort)) {
                broker.getOutputStream().write(start);
                inTheBackground(() -> broker.getInputStream().transferTo(client.getOutputStream()));
                return client.getInputStream().transferTo(broker.getOutputStream());
            }
        }
    }

    private static void inTheBackground(Callable<?> work) {
        Thread thread = new Thread(new FutureTask<>(work));
        thread.setDaemon(true);
        thread.start();
    }
}
