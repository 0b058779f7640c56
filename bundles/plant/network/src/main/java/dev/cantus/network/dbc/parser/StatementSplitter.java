package dev.cantus.network.dbc.parser;

import dev.cantus.network.dbc.parser.Statement.End;
import dev.cantus.network.text.BadInputException;
import dev.cantus.network.text.FileWarnings;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Groups tokens into statements. Semicolons are often missing, so the next keyword ends a statement as well. */
final class StatementSplitter {
    /** The statements that have no semicolon by design. */
    static final Set<String> OPEN_ENDED = Set.of("VERSION", "NS_", "BS_", "BU_", "BO_", "SG_");

    /** By shape, so that an unknown section is told apart too. BU_SG_REL_ and its like only occur inside one. */
    private static final Pattern KEYWORD = Pattern.compile("VERSION|(?!BU_.._REL_)[A-Z]{2}[A-Z_]*_");

    private static final Set<String> OBJECT_KINDS = Set.of("BU_", "BO_", "SG_", "EV_");

    /** Where in a statement one of those keywords names the kind of an object, and so starts nothing. */
    private static final Map<String, Integer> OBJECT_POSITION = Map.of("CM_", 0, "BA_DEF_", 0, "BA_", 1, "BA_REL_", 3);

    private static final int MAX_TOKENS = 200_000;

    private final String source;
    private final Lexer lexer;
    private @Nullable Token ahead;

    StatementSplitter(String source, String text, FileWarnings warnings) {
        this.source = source;
        this.lexer = new Lexer(source, text, warnings);
    }

    /** Returns the next statement, or null at the end of the file. Text that is none comes as one, to be refused. */
    @Nullable
    Statement next() throws BadInputException {
        Token head = ahead != null ? ahead : lexer.next();
        ahead = null;
        while (head != null && head.is(';')) {
            head = lexer.next();
        }
        if (head == null) {
            return null;
        }
        if (head.text().equals("NS_")) {
            lexer.skipSymbolList();
        }
        List<Token> tokens = new ArrayList<>();
        for (Token token = lexer.next(); token != null; token = lexer.next()) {
            if (token.is(';')) {
                return new Statement(head, tokens, End.SEMICOLON);
            }
            if (startsAnother(token, head.text(), tokens.size())) {
                ahead = token;
                return new Statement(head, tokens, End.NEXT_STATEMENT);
            }
            if (tokens.size() == MAX_TOKENS) {
                throw new BadInputException(source, head.line(), "a statement has over " + MAX_TOKENS + " parts");
            }
            tokens.add(token);
        }
        return new Statement(head, tokens, lexer.lineEnded() ? End.LAST_LINE : End.MID_LINE);
    }

    private static boolean startsAnother(Token token, String keyword, int position) {
        if (!token.isWord()) {
            return false;
        }
        if (OBJECT_KINDS.contains(token.text())) {
            boolean namesObject = OBJECT_POSITION.getOrDefault(keyword, -1) == position;
            return !namesObject && (token.startsLine() || OPEN_ENDED.contains(keyword));
        }
        // Further into a line it is a name: real files have signals called VERSION.
        return token.startsLine() && KEYWORD.matcher(token.text()).matches();
    }
}
