package dev.cantus.channels.calls;

import dev.cantus.node.spi.NodeFacade;
import dev.cantus.protocol.directory.CallSubjects;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Executor;

/** One application's callers. It has one for each subject, which keeps its stream until the application stops. */
public final class Callers {
    private final NodeFacade facade;
    private final Executor handlers;
    private final Map<CallSubjects, Caller> bySubject = new HashMap<>();
    private boolean closed;

    public Callers(NodeFacade facade, Executor handlers) {
        this.facade = facade;
        this.handlers = handlers;
    }

    public void close() {
        List<Caller> all;
        synchronized (this) {
            closed = true;
            all = List.copyOf(bySubject.values());
        }
        all.forEach(Caller::close);
    }

    /** One that was refused is replaced, so that each later call asks the master again. */
    synchronized Caller of(CallSubjects subjects) {
        Caller caller = bySubject.get(subjects);
        if (caller == null || (!closed && caller.refusal().isPresent())) {
            Optional.ofNullable(caller).ifPresent(Caller::retire);
            caller = new Caller(facade, handlers, subjects);
            bySubject.put(subjects, caller);
        }
        if (closed) {
            caller.close();
        }
        return caller;
    }
}
