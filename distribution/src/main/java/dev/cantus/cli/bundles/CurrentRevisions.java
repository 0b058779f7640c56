package dev.cantus.cli.bundles;

import java.util.Collection;
import org.osgi.framework.hooks.resolver.ResolverHook;
import org.osgi.framework.wiring.BundleCapability;
import org.osgi.framework.wiring.BundleRequirement;
import org.osgi.framework.wiring.BundleRevision;
import org.osgi.framework.wiring.BundleWiring;

/** Keeps the resolver from wiring anything to code that has been replaced, and that only an abandoned bundle still holds. */
record CurrentRevisions(LifecycleCalls calls) implements ResolverHook {
    @Override
    public void filterMatches(BundleRequirement requirement, Collection<BundleCapability> candidates) {
        candidates.removeIf(candidate ->
                !candidate.getRevision().equals(requirement.getRevision()) && isOutdated(candidate.getRevision()));
    }

    @Override
    public void filterSingletonCollisions(BundleCapability singleton, Collection<BundleCapability> collisions) {
        collisions.removeIf(other -> isOutdated(other.getRevision()));
    }

    @Override
    public void filterResolvable(Collection<BundleRevision> candidates) {}

    @Override
    public void end() {}

    private boolean isOutdated(BundleRevision revision) {
        BundleWiring wiring = revision.getWiring();
        return calls.hasAbandoned()
                && (calls.isAbandoned(revision.getBundle()) || (wiring != null && !wiring.isCurrent()));
    }
}
