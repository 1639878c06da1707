package dev.sluice.host.expression;

import dev.sluice.protocol.codec.Scalars;
import java.util.List;

/** Cuts an expression into tokens. */
final class Lexer {
  /** Longest first. */
  private static final List<String> SYMBOLS =
      List.of("** <= >= == != && || + - * / % ^ < > ! ( ) , ? :".split(" "));

  enum Kind {
    NUMBER,
    /** A bare name, keyword or function. */
    WORD,
    /** A name with quotes in it, which is never a keyword. */
    QUOTED,
    TEXT,
    SYMBOL,
    END
  }

  record Token(Kind kind, String text, int column) {
    boolean is(String symbolOrKeyword) {
      return (kind == Kind.SYMBOL || kind == Kind.WORD) && text.equals(symbolOrKeyword);
    }

    String describe() {
      return kind == Kind.END ? "the end" : "\"" + text + "\"";
    }
  }

  private final String text;
  private int at;

  Lexer(String text) {
    this.text = text;
    this.at = Expression.isMarked(text) ? text.indexOf('=') + 1 : 0;
  }

  Token next() {
    while (Character.isWhitespace(peek(0)) || peek(0) == '\u00A0') {
      at++;
    }
    int column = at + 1;
    char first = peek(0);
    if (at == text.length()) {
      return new Token(Kind.END, "", column);
    } else if (isDigit(first) || (first == '.' && isDigit(peek(1)))) {
      return number(column);
    } else if (first == '`') {
      return new Token(Kind.TEXT, quoted(), column);
    } else if (isQuote(first) || isWordPart(first)) {
      return name(column);
    }
    for (String symbol : SYMBOLS) {
      if (text.startsWith(symbol, at)) {
        at += symbol.length();
        return new Token(Kind.SYMBOL, symbol, column);
      }
    }
    throw Fault.syntax(
        column,
        first == '='
            ? "write == to compare"
            : "\"" + Character.toString(text.codePointAt(at)) + "\" is not an operator");
  }

  private Token number(int column) {
    while (isWordPart(peek(0)) || peek(0) == '.' || isExponentSign()) {
      at++;
    }
    String digits = text.substring(column - 1, at);
    Number value = Scalars.decimal(digits);
    if (value == null || !Double.isFinite(value.doubleValue())) {
      throw Fault.syntax(
          column, digits + " is not a finite number; if it is a name, put it in quotes");
    }
    return new Token(Kind.NUMBER, digits, column);
  }

  private boolean isExponentSign() {
    return (peek(0) == '-' || peek(0) == '+') && (peek(-1) == 'e' || peek(-1) == 'E');
  }

  /** As in IF, a hyphen between letters or digits belongs to the name. */
  private Token name(int column) {
    StringBuilder name = new StringBuilder();
    Kind kind = Kind.WORD;
    while (true) {
      if (isQuote(peek(0))) {
        name.append(quoted());
        kind = Kind.QUOTED;
      } else {
        while (isWordPart(peek(0)) || (peek(0) == '-' && isWordPart(peek(1)))) {
          name.append(text.charAt(at++));
        }
      }
      if (peek(0) != '.' || !(isQuote(peek(1)) || isWordPart(peek(1)))) {
        return new Token(kind, name.toString(), column);
      }
      name.append(text.charAt(at++));
    }
  }

  private String quoted() {
    int open = at;
    int close = text.indexOf(peek(0), open + 1);
    if (close < 0) {
      throw Fault.syntax(open + 1, "this quote is never closed");
    }
    at = close + 1;
    return text.substring(open + 1, close);
  }

  private char peek(int offset) {
    return at + offset < text.length() ? text.charAt(at + offset) : '\0';
  }

  private static boolean isDigit(char c) {
    return c >= '0' && c <= '9';
  }

  private static boolean isQuote(char c) {
    return c == '"' || c == '\'';
  }

  private static boolean isWordPart(char c) {
    return c == '_' || Character.isLetterOrDigit(c);
  }
}
