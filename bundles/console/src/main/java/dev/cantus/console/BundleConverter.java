package dev.cantus.console;

import java.util.Arrays;
import org.apache.felix.service.command.Converter;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;

/** Lets {@code stop}, {@code update} and their like name a bundle by its id or its symbolic name. */
@Component(property = Converter.CONVERTER_CLASSES + "=org.osgi.framework.Bundle")
public final class BundleConverter implements Converter {
    private final BundleContext context;

    @Activate
    public BundleConverter(BundleContext context) {
        this.context = context;
    }

    @Override
    public @Nullable Object convert(Class<?> type, Object argument) {
        if (type != Bundle.class) {
            return null;
        }
        String wanted = argument.toString();
        return Arrays.stream(context.getBundles())
                .filter(bundle ->
                        wanted.equals(bundle.getSymbolicName()) || wanted.equals(Long.toString(bundle.getBundleId())))
                .findFirst()
                .orElse(null);
    }

    @Override
    public @Nullable CharSequence format(Object target, int level, Converter escape) {
        return target instanceof Bundle ? target.toString() : null;
    }
}
