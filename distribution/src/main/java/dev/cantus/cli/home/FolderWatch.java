package dev.cantus.cli.home;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Finds what has changed in a folder. A change counts once the folder has looked the same twice in a row, so a file is
 * not taken while it is being copied, and a jar that replaces another comes in one batch with the removal.
 *
 * <p>It polls, because that also works on network and container mounts, through links, and on a replaced folder.
 */
public final class FolderWatch {
    private final Path folder;
    private final Predicate<String> wanted;
    private Map<Path, Stamp> reported = Map.of();
    private @Nullable Map<Path, Stamp> lastSeen;

    /** New or changed files, the oldest first, and those that are gone. */
    public record Changes(List<Path> written, List<Path> removed) {
        static final Changes NONE = new Changes(List.of(), List.of());

        public boolean isEmpty() {
            return written.isEmpty() && removed.isEmpty();
        }
    }

    private record Stamp(
            FileTime modified, long size, @Nullable Object inode) {}

    /** Watches the files with a wanted name, except hidden ones, which editors and copying tools leave about. */
    public FolderWatch(Path folder, Predicate<String> wanted) {
        this.folder = folder;
        this.wanted = wanted.and(name -> !name.startsWith("."));
    }

    /** Returns the changes that have settled. The first call returns all files at once. */
    public Changes poll() throws IOException {
        Map<Path, Stamp> now = look();
        boolean settled = lastSeen == null || lastSeen.equals(now);
        lastSeen = now;
        if (!settled) {
            return Changes.NONE;
        }
        List<Path> written = now.entrySet().stream()
                .filter(file -> !file.getValue().equals(reported.get(file.getKey())))
                .sorted(Map.Entry.<Path, Stamp>comparingByValue(Comparator.comparing(Stamp::modified))
                        .thenComparing(Map.Entry.comparingByKey()))
                .map(Map.Entry::getKey)
                .toList();
        List<Path> removed = new ArrayList<>(reported.keySet());
        removed.removeAll(now.keySet());
        reported = now;
        return new Changes(written, removed);
    }

    private Map<Path, Stamp> look() throws IOException {
        Map<Path, Stamp> stamps = new HashMap<>();
        for (String name : Installation.names(folder)) {
            if (wanted.test(name)) {
                Path path = folder.resolve(name);
                try {
                    BasicFileAttributes file = Files.readAttributes(path, BasicFileAttributes.class);
                    if (file.isRegularFile()) {
                        stamps.put(path, new Stamp(file.lastModifiedTime(), file.size(), file.fileKey()));
                    }
                } catch (NoSuchFileException gone) {
                    // Deleted since the listing, or a link to nothing: absent either way.
                }
            }
        }
        return stamps;
    }

    /** Returns a test for names with an ending, in any letter case. */
    public static Predicate<String> endingIn(String suffix) {
        return name -> name.toLowerCase(Locale.ROOT).endsWith(suffix);
    }
}
