package dev.cantus.api;

import org.osgi.annotation.versioning.ProviderType;

/** An interest in a subject, until it is closed. */
@ProviderType
public interface Subscription extends Handle {}
