package dev.cantus.cli.deploy;

/**
 * One version of a bundle in the {@link JarStore}.
 *
 * @param hash the SHA-256 of its contents, since two builds may well have one version number
 */
record StoredJar(String hash, String version) {}
