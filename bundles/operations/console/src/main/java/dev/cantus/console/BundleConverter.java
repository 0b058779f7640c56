package dev.cantus.console;

import java.util.Arrays;
import java.util.Optional;
import org.apache.felix.service.command.Converter;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;

/** Lets {@code headers} and its like name a bundle by its id or its symbolic name. */
@Component(property = Converter.CONVERTER_CLASSES + "=org.osgi.framework.Bundle")
public final class BundleConverter implements Converter {
    private final BundleContext context;

    @Activate
    public BundleConverter(BundleContext context) {
        this.context = context;
    }

    @Override
    public @Nullable Object convert(Class<?> type, Object argument) {
        return type == Bundle.class ? find(context, argument.toString()).orElse(null) : null;
    }

    static Optional<Bundle> find(BundleContext context, String wanted) {
        return Arrays.stream(context.getBundles())
                .filter(bundle ->
                        wanted.equals(bundle.getSymbolicName()) || wanted.equals(Long.toString(bundle.getBundleId())))
                .findFirst();
    }

    @Override
    public @Nullable CharSequence format(Object target, int level, Converter escape) {
        return target instanceof Bundle ? target.toString() : null;
    }
}
