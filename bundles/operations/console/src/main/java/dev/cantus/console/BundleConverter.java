package dev.cantus.console;

import java.util.List;
import java.util.Optional;
import org.apache.felix.service.command.Converter;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;

/** Lets {@code headers} and its like name a bundle by its id, its symbolic name or a former one. */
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

    /** A bundle that has the name itself comes before one that has taken over from it. */
    static Optional<Bundle> find(BundleContext context, String wanted) {
        List<Bundle> bundles = List.of(context.getBundles());
        return bundles.stream()
                .filter(bundle ->
                        wanted.equals(bundle.getSymbolicName()) || wanted.equals(Long.toString(bundle.getBundleId())))
                .findFirst()
                .or(() -> bundles.stream()
                        .filter(bundle -> formerNames(bundle).contains(wanted))
                        .findFirst());
    }

    private static List<String> formerNames(Bundle bundle) {
        String names = bundle.getHeaders("").get("Cantus-Former-Names");
        return names == null ? List.of() : List.of(names.strip().split("\\s*,\\s*"));
    }

    @Override
    public @Nullable CharSequence format(Object target, int level, Converter escape) {
        return target instanceof Bundle ? target.toString() : null;
    }
}
