package org.sparkmolap.fuzz;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * SQL text that knows which of its parts could be left out or be simpler. A simpler form need not
 * be valid: both sides then refuse it, and the shrinker tries the next.
 */
sealed interface Sql {
  enum Side {
    MOLAP,
    STOCK
  }

  String text(Side side);

  /** Forms that differ in one place, the boldest first. */
  Stream<Sql> simpler();

  /** Each {@code %s} stands for the next argument, which is Sql, a term or plain text. */
  static Sql of(String template, Object... arguments) {
    String[] pieces = template.split("%s", -1);
    if (pieces.length != arguments.length + 1) {
      throw new IllegalArgumentException(arguments.length + " arguments for " + template);
    }
    List<Sql> parts = new ArrayList<>(List.of(new Text(pieces[0])));
    for (int i = 0; i < arguments.length; i++) {
      parts.add(from(arguments[i]));
      parts.add(new Text(pieces[i + 1]));
    }
    return new Sequence(parts);
  }

  /** A list with commas, of which all items but one may be left out. */
  static Sql list(List<?> items) {
    return new Items(", ", items.stream().map(Sql::from).toList());
  }

  /** The same text, which the shrinker may replace by any of these. */
  default Sql or(Object... simpler) {
    return new Choice(this, Stream.of(simpler).map(Sql::from).toList());
  }

  private static Sql from(Object part) {
    if (part instanceof Term term) {
      return term.sql();
    }
    return part instanceof Sql sql ? sql : new Text(part.toString());
  }

  record Text(String value) implements Sql {
    @Override
    public String text(Side side) {
      return value;
    }

    @Override
    public Stream<Sql> simpler() {
      return Stream.empty();
    }
  }

  record Sequence(List<Sql> parts) implements Sql {
    @Override
    public String text(Side side) {
      return parts.stream().map(part -> part.text(side)).collect(joining());
    }

    @Override
    public Stream<Sql> simpler() {
      return Lists.varied(parts, Sql::simpler).map(Sequence::new);
    }
  }

  record Items(String separator, List<Sql> items) implements Sql {
    @Override
    public String text(Side side) {
      return items.stream().map(item -> item.text(side)).collect(joining(separator));
    }

    @Override
    public Stream<Sql> simpler() {
      Stream<List<Sql>> fewer =
          IntStream.range(0, items.size() > 1 ? items.size() : 0)
              .mapToObj(i -> Lists.without(items, i, i + 1));
      return Stream.concat(fewer, Lists.varied(items, Sql::simpler))
          .map(changed -> new Items(separator, changed));
    }
  }

  record Choice(Sql chosen, List<Sql> others) implements Sql {
    @Override
    public String text(Side side) {
      return chosen.text(side);
    }

    @Override
    public Stream<Sql> simpler() {
      return Stream.concat(others.stream(), chosen.simpler().map(sql -> new Choice(sql, others)));
    }
  }

  /** What only molap can say, and the same in stock Spark's words. */
  record Translated(String molap, String stock) implements Sql {
    @Override
    public String text(Side side) {
      return side == Side.MOLAP ? molap : stock;
    }

    @Override
    public Stream<Sql> simpler() {
      return Stream.empty();
    }
  }
}
