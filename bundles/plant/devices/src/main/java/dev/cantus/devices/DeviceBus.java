package dev.cantus.devices;

import dev.cantus.api.devices.Devices;
import dev.cantus.node.spi.BusNode;
import dev.cantus.scheduling.service.MasterService;
import dev.cantus.supervision.Problem;
import dev.cantus.support.text.Wording;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceFactory;
import org.osgi.framework.ServiceRegistration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One set of devices on one bus, from when it is configured until it changes. Its public methods are for any thread. */
public final class DeviceBus {
    private static final Logger LOG = LoggerFactory.getLogger(DeviceBus.class);

    private final BusNode node;
    private final List<DeviceFile> files;

    private final MessageIndex messageIndex;
    private final DeviceSubjects subjects;
    private final DeviceThread thread;
    private final DeviceActivityMonitor activity;
    private @Nullable MasterService master;
    private @Nullable ServiceRegistration<Devices> service;
    private volatile Optional<String> objection = Optional.empty();

    DeviceBus(BusNode node, List<DeviceFile> files) {
        this.node = node;
        this.files = files;

        messageIndex = new MessageIndex(files);
        subjects = new DeviceSubjects(node.facade(), messageIndex);
        thread = new DeviceThread(node, messageIndex, subjects);
        activity = new DeviceActivityMonitor(node.bus(), node.facade());
        messageIndex.clashes().forEach(clash -> LOG.warn("{}", clash));

        LOG.info("{} has {}", node.bus(), Wording.count(messageIndex.entries().size(), "device message"));
    }

    public BusNode node() {
        return node;
    }

    public MessageIndex messageIndex() {
        return messageIndex;
    }

    public DeviceActivityMonitor activity() {
        return activity;
    }

    /** Returns the API for one user, who must close it. */
    public ApplicationDevices open() {
        return new ApplicationDevices(node.facade(), messageIndex, subjects, thread);
    }

    /** Returns, for the user, what was left out and what the master objects to. */
    public List<Problem> problems() {
        return Stream.of(
                        messageIndex.clashes().stream()
                                .map(clash -> Problem.warning(clash, "give each message its own name and identifier")),
                        objection.stream().map(MasterService::objection),
                        thread.problems().stream())
                .flatMap(problems -> problems)
                .map(problem -> problem.about(node.bus()))
                .toList();
    }

    List<DeviceFile> files() {
        return files;
    }

    /** Tells a master of the devices, unless it knows. Null says that this gateway is not the master. */
    void declareTo(@Nullable MasterService current) {
        if (current == null) {
            objection = Optional.empty();
        } else if (!current.equals(master)) {
            try {
                objection = current.declare(messageIndex.load(node.transport().timing()))
                        .refusal();
                objection.ifPresentOrElse(
                        why -> LOG.error("The master of {} objects: {}", node.bus(), why),
                        () -> LOG.info("The master of {} allows for the devices", node.bus()));
            } catch (IllegalStateException e) {
                LOG.warn("The master of {} was not told of the devices: {}", node.bus(), e.getMessage());
            }
        }
        master = current;
    }

    void offer(BundleContext context) {
        service = context.registerService(
                Devices.class, new PerBundle(), FrameworkUtil.asDictionary(Map.of(Devices.BUS, node.bus())));
    }

    void observe() {
        activity.observe();
    }

    void close() {
        if (service != null) {
            service.unregister();
        }
        thread.close();
        subjects.close();
    }

    private final class PerBundle implements ServiceFactory<Devices> {
        @Override
        public Devices getService(Bundle bundle, ServiceRegistration<Devices> registration) {
            return open();
        }

        @Override
        public void ungetService(Bundle bundle, ServiceRegistration<Devices> registration, Devices session) {
            ((ApplicationDevices) session).close();
        }
    }
}
