package dev.cantus.node.directory;

import dev.cantus.protocol.DirectoryPage;
import dev.cantus.protocol.directory.Directory;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The rows that a reader has, for other threads. The old edition stays on show until the new one is there. */
final class DirectoryCopy implements DirectoryReader.Listener {
    private Map<Integer, DirectoryPage.Row> filling = new ConcurrentHashMap<>();
    private volatile Map<Integer, DirectoryPage.Row> shown = filling;
    private volatile DirectoryPage.Extent extent = DirectoryPage.Extent.PART;
    private volatile String problem = "";

    Directory current() {
        DirectoryPage.Extent before = extent;
        return Directory.of(List.copyOf(shown.values()), before, problem);
    }

    @Override
    public void onNewEdition() {
        extent = DirectoryPage.Extent.PART;
        filling = shown.isEmpty() ? shown : new ConcurrentHashMap<>();
    }

    @Override
    public void onRow(DirectoryPage.Row row) {
        if (row instanceof DirectoryPage.Removed) {
            filling.remove(row.key());
        } else {
            filling.put(row.key(), row);
        }
    }

    @Override
    public void onPageEnd(DirectoryPage.Extent reached) {
        shown = reached == DirectoryPage.Extent.PART ? shown : filling;
        extent = reached;
        problem = "";
    }

    @Override
    public void onOutdated() {
        extent = extent == DirectoryPage.Extent.WHOLE ? DirectoryPage.Extent.STREAMS : extent;
    }

    @Override
    public void onProblem(String why) {
        problem = why;
    }
}
