package dev.cantus.protocol.directory;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cantus.protocol.Names;

/** The two subjects that carry the requests and the replies of one. */
public record CallSubjects(String subject) {
    public static final String REQUESTS = SubjectPattern.OWN_SUBJECTS + "call/";
    public static final String REPLIES = SubjectPattern.OWN_SUBJECTS + "reply/";

    public CallSubjects {
        if (Names.check("subject", subject).getBytes(UTF_8).length > Names.MAX_BYTES - REPLIES.length()) {
            throw new IllegalArgumentException(
                    "the subject of a request has at most " + (Names.MAX_BYTES - REPLIES.length()) + " bytes of UTF-8");
        }
    }

    public String requests() {
        return REQUESTS + subject;
    }

    public String replies() {
        return REPLIES + subject;
    }

    /** Returns whether a subject is one of the two of some other. */
    public static boolean carriesCalls(String subject) {
        return subject.startsWith(REQUESTS) || subject.startsWith(REPLIES);
    }
}
