package dev.cantus.cli.deploy;

import dev.cantus.cli.bundles.Causes;
import dev.cantus.cli.home.GatewayConf;
import dev.cantus.cli.home.GatewayException;
import dev.cantus.cli.home.Home;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.CodeSigner;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.KeyStoreException;
import java.security.SignatureException;
import java.security.cert.CertPathValidator;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.PKIXParameters;
import java.security.cert.TrustAnchor;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The certificates by which jars must be signed, with jarsigner. The file is read for each jar, so a change needs no
 * restart. Dates are not checked, since a machine must start after a power cut whatever its clock says.
 */
public final class TrustStore {
    private static final Pattern SIGNATURE =
            Pattern.compile("META-INF/[^/]+\\.(SF|RSA|DSA|EC)", Pattern.CASE_INSENSITIVE);
    private static final String CODE_SIGNING = "1.3.6.1.5.5.7.3.3";
    private static final long MAX_UNPACKED_BYTES = 1L << 30;

    private final Home home;
    private final Supplier<GatewayConf> conf;

    public TrustStore(Home home, Supplier<GatewayConf> conf) {
        this.home = home;
        this.conf = conf;
    }

    public boolean isConfigured() {
        return !conf.get().trustStore().isEmpty();
    }

    /** Returns why the file cannot be used, if it cannot. No jar is trusted then. */
    public Optional<String> defect() {
        try {
            if (isConfigured()) {
                certificates();
            }
            return Optional.empty();
        } catch (GeneralSecurityException e) {
            return Optional.of(String.valueOf(e.getMessage()));
        }
    }

    /** Returns why a jar must not be installed, if it must not. */
    public Optional<String> objectionTo(Path file) {
        if (!isConfigured()) {
            return Optional.empty();
        }
        try (var jar = new JarFile(file.toFile(), true)) {
            verify(jar, certificates());
            return Optional.empty();
        } catch (GeneralSecurityException e) {
            return Optional.of(Causes.oneLine(String.valueOf(e.getMessage())));
        } catch (SecurityException | IOException e) {
            return Optional.of(Causes.oneLine("it was altered after it was signed: " + e.getMessage()));
        }
    }

    private static void verify(JarFile jar, Set<X509Certificate> trusted) throws IOException, GeneralSecurityException {
        if (jar.stream().noneMatch(entry -> SIGNATURE.matcher(entry.getName()).matches())) {
            throw new SignatureException("it is not signed");
        }
        Map<CodeSigner, Boolean> verdicts = new HashMap<>();
        Set<String> names = new HashSet<>();
        long left = MAX_UNPACKED_BYTES;
        for (JarEntry entry : Collections.list(jar.entries())) {
            left -= read(jar, entry, left);
            if (!names.add(entry.getName())) {
                throw new SecurityException(entry.getName() + " is there twice");
            }
            if (entry.isDirectory() || SIGNATURE.matcher(entry.getName()).matches()) {
                continue;
            }
            if (entry.getCodeSigners() == null) {
                throw new SecurityException(entry.getName() + " has no valid signature");
            } else if (Stream.of(entry.getCodeSigners())
                    .noneMatch(signer -> verdicts.computeIfAbsent(signer, unused -> isTrusted(signer, trusted)))) {
                throw new SignatureException("it is signed by "
                        + chainOf(entry.getCodeSigners()[0]).get(0).getSubjectX500Principal()
                        + ", whom the trust store does not vouch for");
            }
        }
        for (var section : jar.getManifest().getEntries().entrySet()) {
            if (!names.contains(section.getKey())
                    && section.getValue().keySet().stream()
                            .anyMatch(header -> header.toString().endsWith("-Digest"))) {
                throw new SecurityException(section.getKey() + " is missing");
            }
        }
    }

    /** An entry's digest is checked as it is read to its end. Returns its size. */
    private static long read(JarFile jar, JarEntry entry, long limit) throws IOException, SignatureException {
        byte[] chunk = new byte[8192];
        long size = 0;
        try (InputStream in = jar.getInputStream(entry)) {
            for (int count = 0; count >= 0; count = in.read(chunk)) {
                size += count;
                if (size > limit) {
                    throw new SignatureException("it unpacks to more than 1 GiB");
                }
            }
        }
        return size;
    }

    /** The signer's certificate is in the store, or is one for signing code that an authority in the store has issued. */
    private static boolean isTrusted(CodeSigner signer, Set<X509Certificate> trusted) {
        List<X509Certificate> chain = chainOf(signer);
        X509Certificate own = chain.get(0);
        if (trusted.contains(own)) {
            return true;
        }
        try {
            var rules = new PKIXParameters(trusted.stream()
                    .filter(certificate -> certificate.getBasicConstraints() >= 0)
                    .map(authority -> new TrustAnchor(authority, null))
                    .collect(Collectors.toSet()));
            rules.setRevocationEnabled(false);
            rules.setDate(own.getNotBefore());
            CertPathValidator.getInstance("PKIX")
                    .validate(
                            CertificateFactory.getInstance("X.509")
                                    .generateCertPath(chain.stream()
                                            .takeWhile(link -> !trusted.contains(link))
                                            .toList()),
                            rules);
            return own.getExtendedKeyUsage() == null
                    || own.getExtendedKeyUsage().contains(CODE_SIGNING);
        } catch (GeneralSecurityException e) {
            return false;
        }
    }

    private static List<X509Certificate> chainOf(CodeSigner signer) {
        return signer.getSignerCertPath().getCertificates().stream()
                .map(X509Certificate.class::cast)
                .toList();
    }

    private Set<X509Certificate> certificates() throws GeneralSecurityException {
        GatewayConf settings = conf.get();
        try {
            Path file = home.root().resolve(settings.trustStore());
            Set<X509Certificate> all = read(file, settings.trustStorePassword()).stream()
                    .filter(X509Certificate.class::isInstance)
                    .map(X509Certificate.class::cast)
                    .collect(Collectors.toSet());
            if (all.isEmpty()) {
                throw new IOException("it has no certificate, or needs a trust-store-password");
            }
            return all;
        } catch (IOException | GeneralSecurityException | IllegalArgumentException e) {
            throw new KeyStoreException(
                    "the trust store " + settings.trustStore() + " cannot be used: " + GatewayException.explain(e), e);
        }
    }

    /** Reads plain certificates, in PEM or DER, or else a key store. */
    private static Collection<? extends Certificate> read(Path file, String password)
            throws IOException, GeneralSecurityException {
        try (InputStream in = Files.newInputStream(file)) {
            return CertificateFactory.getInstance("X.509").generateCertificates(in);
        } catch (CertificateException notPlain) {
            KeyStore store = KeyStore.getInstance(file.toFile(), password.isEmpty() ? null : password.toCharArray());
            List<Certificate> all = new ArrayList<>();
            for (String alias : Collections.list(store.aliases())) {
                all.add(store.getCertificate(alias));
            }
            return all;
        }
    }
}
