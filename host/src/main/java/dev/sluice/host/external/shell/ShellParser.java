package dev.sluice.host.external.shell;

import dev.sluice.host.external.shell.ShellScript.Quoting;
import dev.sluice.host.external.shell.ShellScript.Redirection;
import dev.sluice.host.external.shell.ShellScript.SimpleCommand;
import dev.sluice.host.external.shell.ShellScript.Stage;
import dev.sluice.host.external.shell.ShellScript.Variable;
import dev.sluice.host.external.shell.ShellWords.Word;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads POSIX shell text by recursive descent, with one token of lookahead. */
final class ShellParser {
  /** Deeper text is left to the shell. */
  private static final int MAX_DEPTH = 100;

  private static final Pattern OPERATOR =
      Pattern.compile("\\d?(<<[-<]?|>[>&|]?|<[&>]?)|&&|\\|\\||;;|[|&;()\n]");
  private static final Pattern BASH_ONLY = Pattern.compile("\\[\\[|\\(\\(|alias\\s");
  private static final Pattern NAME = Pattern.compile("[A-Za-z_]\\w*");

  /** The shell takes these out before it parses what is left, which this parser does not. */
  private static final Pattern ESCAPE_IN_BACKQUOTES = Pattern.compile("\\\\[\\\\`$\"]");

  private static final Set<String> OPENERS = Set.of("(", "{", "if", "while", "until");
  private static final Set<String> CLOSERS = Set.of(")", "}", "fi", "done", "esac", ";;", "");
  private static final Set<String> SEPARATORS =
      Set.of(";", "&", "\n", "&&", "||", "!", "then", "elif", "else", "do");

  private final String text;
  private final List<Word> tokens = new ArrayList<>();
  private final List<SimpleCommand> commands = new ArrayList<>();
  private final List<List<Stage>> pipelines = new ArrayList<>();
  private final List<String> documents = new ArrayList<>();
  private final List<Variable> variables = new ArrayList<>();
  private final NavigableMap<Integer, Integer> expansions = new TreeMap<>();
  private final Map<Integer, Quoting> fields = new HashMap<>();
  private final List<Redirection> dueDocuments = new ArrayList<>();
  private Word token = new Word(0, 0, "", true, false);
  private Quoting enclosing = Quoting.NONE;
  private int at;
  private int limit;
  private int depth;
  private int substitutions;
  private boolean later;
  private boolean quoted;
  private boolean posix = true;
  private int consumed;

  ShellParser(String text) {
    this.text = text;
    limit = text.length();
  }

  ShellScript parse() {
    do {
      advance();
      list();
      posix &= token.start() == limit;
    } while (token.start() < limit);
    List<List<Stage>> waitedFor = posix ? pipelines : List.of();
    return new ShellScript(
        text, tokens, commands, waitedFor, documents, variables, expansions, posix, fields);
  }

  private void list() {
    if (++depth > MAX_DEPTH) {
      giveUp();
      advance();
    }
    while (!CLOSERS.contains(source())) {
      if (SEPARATORS.contains(source())) {
        later |= !commands.isEmpty();
        advance();
      } else {
        pipeline();
      }
    }
    depth--;
  }

  private void pipeline() {
    List<Stage> stages = new ArrayList<>();
    do {
      while (!stages.isEmpty() && source().equals("\n")) {
        advance();
      }
      int start = token.start();
      int first = commands.size();
      // A substitution in the first word has been read already, and is no part of its outcome.
      command();
      posix &= consumed > start && !BASH_ONLY.matcher(text).region(start, limit).lookingAt();
      stages.add(new Stage(start, consumed, List.copyOf(commands.subList(first, commands.size()))));
    } while (accept("|"));
    posix &= !text.startsWith("&>", token.start());
    if (stages.size() > 1 && !source().equals("&")) {
      pipelines.add(stages);
    }
  }

  private void command() {
    if (source().equals("case")) {
      advance();
      advance();
      skipPast("in");
      while (!Set.of("esac", "").contains(source())) {
        if (Set.of("\n", ";;").contains(source())) {
          advance();
        } else {
          skipPast(")");
          list();
        }
      }
      close();
    } else if (source().equals("for")) {
      simpleCommand();
      list();
      close();
    } else if (OPENERS.contains(source())) {
      advance();
      list();
      close();
    } else {
      simpleCommand();
    }
  }

  private void simpleCommand() {
    List<Word> words = new ArrayList<>();
    List<Redirection> redirections = new ArrayList<>();
    while (!token.operator() || token.text().contains("<") || token.text().contains(">")) {
      if (token.operator()) {
        String operator = token.text().replaceFirst("^\\d", "");
        advance();
        if (token.operator()) {
          posix = false;
          continue;
        }
        boolean document = operator.equals("<<") || operator.equals("<<-");
        (document ? dueDocuments : redirections).add(new Redirection(operator, token));
      } else {
        words.add(token);
      }
      advance();
    }
    if (!words.isEmpty() || !redirections.isEmpty()) {
      commands.add(new SimpleCommand(words, redirections, later, quoted));
    }
  }

  /** Reads the word that ends a compound command, and its redirections. */
  private void close() {
    posix &= token.start() < limit;
    advance();
    if (token.operator()) {
      simpleCommand();
    }
  }

  private boolean accept(String wanted) {
    boolean seen = source().equals(wanted);
    if (seen) {
      advance();
    }
    return seen;
  }

  private void giveUp() {
    at = limit;
    posix = false;
  }

  private void skipPast(String wanted) {
    while (!source().equals(wanted) && !source().isEmpty()) {
      advance();
    }
    advance();
  }

  /** Returns the token as it is written, since quotes make a keyword a plain word. */
  private String source() {
    return text.substring(token.start(), token.end());
  }

  private void advance() {
    while (sees(" ") || sees("\t") || sees("\\\n") || sees("#")) {
      at = sees("#") ? find('\n') : at + (sees("\\") ? 2 : 1);
    }
    int start = at;
    int previousEnd = token.end();
    Matcher operator = OPERATOR.matcher(text).region(at, limit);
    if (at == limit || operator.lookingAt()) {
      at = at == limit ? at : operator.end();
      token = new Word(start, at, text.substring(start, at), true, false);
    } else {
      StringBuilder value = new StringBuilder();
      boolean literal = scan(" \t\n|&;<>()", Quoting.NONE, value) && text.charAt(start) != '~';
      token = new Word(start, at, value.toString(), false, literal);
    }
    if (substitutions == 0 && start < limit) {
      tokens.add(token);
    }
    while (source().equals("\n") && !dueDocuments.isEmpty()) {
      hereDocument(dueDocuments.remove(0));
    }
    consumed = previousEnd;
  }

  /** Reads up to one of {@code ends}, less its quotes. Returns whether nothing in it expands. */
  private boolean scan(String ends, Quoting quoting, StringBuilder value) {
    boolean literal = true;
    boolean bare = quoting == Quoting.NONE;
    if (++depth > MAX_DEPTH) {
      giveUp();
    }
    while (at < limit && ends.indexOf(text.charAt(at)) < 0) {
      int start = at;
      char c = text.charAt(at++);
      if (c == ShellScript.FIELD) {
        fields.putIfAbsent(start, enclosing == Quoting.NONE ? quoting : enclosing);
      }
      if (quoting == Quoting.SINGLE) {
        value.append(c);
      } else if ((c == '\\' || c == '$') && sees("" + ShellScript.FIELD)) {
        fields.put(at, Quoting.ESCAPE);
      } else if (c == '\\' && at < limit && (bare || "$`\"\\\n".indexOf(text.charAt(at)) >= 0)) {
        value.append(sees("\n") ? "" : text.charAt(at));
        at++;
      } else if ((c == '\'' && bare) || (c == '"' && quoting != Quoting.HERE_DOCUMENT)) {
        literal &= scan("" + c, c == '"' ? Quoting.DOUBLE : Quoting.SINGLE, value);
        boolean closed = skip("" + c);
        literal &= closed;
        posix &= closed;
      } else if (c == '$' || c == '`') {
        expansion(start, quoting);
        expansions.put(start, at);
        value.append(text, start, at);
        literal = false;
      } else if (c == '(' && quoting == Quoting.ARITHMETIC) {
        scan(")", quoting, value);
        skip(")");
      } else {
        literal &= !bare || "*?[".indexOf(c) < 0;
        value.append(c);
      }
    }
    depth--;
    return literal;
  }

  private void expansion(int start, Quoting quoting) {
    if (text.charAt(start) == '`') {
      int end = at;
      while (end < limit && text.charAt(end) != '`') {
        end += text.charAt(end) == '\\' ? 2 : 1;
      }
      int known = pipelines.size();
      substitution(Math.min(end, limit), true);
      if (ESCAPE_IN_BACKQUOTES.matcher(text).region(start, at).find()) {
        pipelines.subList(known, pipelines.size()).clear();
      }
      skip("`");
    } else if (skip("((")) {
      within(limit, Quoting.ARITHMETIC, () -> scan(")", Quoting.ARITHMETIC, new StringBuilder()));
      skip("))");
    } else if (skip("(")) {
      substitution(limit, quoting != Quoting.NONE);
    } else if (!skip("$")) {
      boolean braced = skip("{");
      Matcher name = NAME.matcher(text).region(at, limit);
      if (name.lookingAt()) {
        variables.add(new Variable(name.group(), start));
        at = name.end();
      }
      if (braced) {
        scan("}", quoting, new StringBuilder());
        skip("}");
      } else if (at == start + 1
          && at < limit
          && "0123456789@*#?!-".indexOf(text.charAt(at)) >= 0) {
        at++;
      }
    }
  }

  private void substitution(int end, boolean inQuotes) {
    boolean wasQuoted = quoted;
    quoted |= inQuotes;
    substitutions++;
    within(
        end,
        enclosing,
        () -> {
          advance();
          list();
        });
    substitutions--;
    quoted = wasQuoted;
  }

  private void hereDocument(Redirection opening) {
    Word delimiter = opening.target();
    String tabs = opening.operator().equals("<<-") ? "\t*" : "";
    Pattern lastLine = Pattern.compile("(?md)^" + tabs + Pattern.quote(delimiter.text()) + "$\n?");
    Matcher last = lastLine.matcher(text).region(at, limit);
    int start = at;
    boolean closed = last.find();
    boolean expands = delimiter.text().length() == delimiter.end() - delimiter.start();
    within(
        closed ? last.start() : limit,
        Quoting.HERE_DOCUMENT,
        () -> scan("", expands ? Quoting.HERE_DOCUMENT : Quoting.SINGLE, new StringBuilder()));
    documents.add(text.substring(start, closed ? last.start() : limit));
    at = closed ? last.end() : limit;
  }

  /** Reads a nested part, which ends at {@code end} or before. */
  private void within(int end, Quoting context, Runnable reading) {
    Word outerToken = token;
    int outerLimit = limit;
    Quoting outerContext = enclosing;
    List<Redirection> outerDocuments = List.copyOf(dueDocuments);
    dueDocuments.clear();
    limit = end;
    enclosing = context;
    reading.run();
    token = outerToken;
    limit = outerLimit;
    enclosing = outerContext;
    dueDocuments.addAll(0, outerDocuments);
  }

  private boolean sees(String wanted) {
    return at + wanted.length() <= limit && text.startsWith(wanted, at);
  }

  private boolean skip(String wanted) {
    boolean seen = sees(wanted);
    at += seen ? wanted.length() : 0;
    return seen;
  }

  private int find(char wanted) {
    int found = text.indexOf(wanted, at);
    return found < 0 ? limit : Math.min(found, limit);
  }
}
