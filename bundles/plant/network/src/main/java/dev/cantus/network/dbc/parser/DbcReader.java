package dev.cantus.network.dbc.parser;

import dev.cantus.network.dbc.Dbc;
import dev.cantus.network.dbc.parser.Statement.End;
import dev.cantus.network.dbc.parser.Statement.Malformed;
import dev.cantus.network.dbc.parser.Token.Kind;
import dev.cantus.network.text.BadInputException;
import dev.cantus.network.text.FileWarnings;
import dev.cantus.network.text.TextFile;
import java.nio.file.Path;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Reads DBC files. A statement that makes no sense is skipped with a warning. A file that is cut off is refused, since
 * cycle times come last in it, and what is left would pass for a network with no load.
 *
 * <p>A file that was cut between two statements cannot be told from a whole one.
 */
public final class DbcReader {
    private static final Pattern SIGNATURE = Pattern.compile(
            "^(?:VERSION\\h*+\"|(?:NS_|BS_|BU_)\\h*+:|\\h*+(?:VERSION\\h++\"|BO_\\h++-?\\d\\w*+\\h++[^:\\n]++:))",
            Pattern.MULTILINE | Pattern.UNIX_LINES);

    /** Statements of the format that say nothing about frames. */
    private static final Set<String> IRRELEVANT = Set.of(
            "VERSION",
            "NS_",
            "NS_DESC_",
            "BS_",
            "CM_",
            "EV_",
            "EV_DATA_",
            "ENVVAR_DATA_",
            "SIG_GROUP_",
            "SGTYPE_",
            "SGTYPE_VAL_",
            "SIG_TYPE_REF_",
            "SIGTYPE_VALTYPE_",
            "BA_DEF_SGTYPE_",
            "BA_SGTYPE_",
            "BA_DEF_REL_",
            "BA_DEF_DEF_REL_",
            "BA_REL_",
            "CAT_DEF_",
            "CAT_",
            "FILTER");

    private static final int MAX_MESSAGES = 65_536;

    private final String source;
    private final FileWarnings warnings;
    private final Declarations declarations = new Declarations();
    private boolean omitsSemicolons;

    private DbcReader(String source) {
        this.source = source;
        this.warnings = new FileWarnings(source);
    }

    /**
     * Reads a file in any of the usual encodings.
     *
     * @throws BadInputException if it cannot be read, is cut off or is no DBC file; no input causes another exception
     */
    public static Dbc read(Path file) throws BadInputException {
        return parse(file.toString(), TextFile.read(file));
    }

    /** Like {@link #read}, for text whose lines end with {@code \n}. Messages call it {@code source}. */
    public static Dbc parse(String source, String text) throws BadInputException {
        if (!recognises(text)) {
            throw new BadInputException(source, 1, "not a DBC file: it has no VERSION, NS_, BU_ or BO_ line");
        }
        return new DbcReader(source).readAll(text);
    }

    /** Returns whether the text has a line that only a DBC file would have. */
    public static boolean recognises(String text) {
        return SIGNATURE.matcher(text).find();
    }

    private Dbc readAll(String text) throws BadInputException {
        StatementSplitter statements = new StatementSplitter(source, text, warnings);
        for (Statement statement = statements.next(); statement != null; statement = statements.next()) {
            if (isCutOff(statement)) {
                throw cutOff(statement);
            }
            take(statement);
            if (declarations.messages.size() > MAX_MESSAGES) {
                throw new BadInputException(
                        source, statement.line(), "a file has at most " + MAX_MESSAGES + " messages");
            }
        }
        return new DeclarationResolver(declarations, warnings).link(source);
    }

    private void take(Statement statement) throws BadInputException {
        String keyword = statement.keyword();
        boolean openEnded = StatementSplitter.OPEN_ENDED.contains(keyword);
        try {
            if (!declarations.add(statement) && !IRRELEVANT.contains(keyword)) {
                warnings.warn(statement.line(), "skipped the unknown statement '" + keyword + "'");
            } else if (!openEnded && statement.end() != End.SEMICOLON) {
                omitsSemicolons = true;
                warnings.warn(statement.line(), keyword + " has no semicolon");
            } else if (openEnded && !IRRELEVANT.contains(keyword) && statement.hasMore()) {
                warnings.warn(
                        statement.peek().line(),
                        "skipped the text from '" + statement.peek().text() + "' on");
            }
        } catch (Malformed e) {
            if (endsFile(statement) && e.incomplete) {
                throw cutOff(statement);
            }
            warnings.warn(statement.line(), "skipped this " + keyword + ": " + e.getMessage());
        }
    }

    /** Judges by how the file ends, for a statement may be cut at a point where it still reads well. */
    private boolean isCutOff(Statement statement) {
        if (!endsFile(statement)) {
            return false;
        }
        Token last = statement.last();
        String keyword = statement.keyword();
        if (keyword.equals("NS_") || (keyword.equals("CM_") && last.kind() != Kind.STRING)) {
            return true;
        }
        if (statement.end() == End.LAST_LINE) {
            return false;
        }
        return switch (keyword) {
            case "BO_", "SG_" -> !isWholeNode(last);
            case "VERSION" -> last.kind() != Kind.STRING;
            case "BS_", "BU_" -> declarations.messages.isEmpty();
            case "CM_" -> false;
            default -> !(omitsSemicolons && last.kind() == Kind.STRING);
        };
    }

    /** A message and a signal end with a node, and the start of a known one is not another node. */
    private boolean isWholeNode(Token last) {
        String name = last.text();
        if (!last.isWord() || last.startsLine() || Statement.isNumber(name)) {
            return false;
        }
        return declarations.nodes.contains(name)
                || Stream.concat(declarations.nodes.stream(), Stream.of(DeclarationResolver.NO_NODE))
                        .noneMatch(node -> node.startsWith(name) && !node.equals(name));
    }

    private static boolean endsFile(Statement statement) {
        return statement.end() == End.LAST_LINE || statement.end() == End.MID_LINE;
    }

    private BadInputException cutOff(Statement statement) {
        return new BadInputException(
                source,
                statement.last().line(),
                "the file is cut off in the middle of a statement; if it is whole, complete this line and end it");
    }
}
