package org.sparkmolap.fuzz;

import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.sparkmolap.fuzz.Type.Family;

/**
 * Draws expressions of some terms. What could throw stands behind a guard or in a {@code try_}
 * function, unless {@link #unguarded} is asked for.
 */
record Expressions(List<Term> scope, Dice dice) {
  static Expressions of(List<Column> columns, Dice dice) {
    return new Expressions(Column.terms(columns), dice);
  }

  Term any() {
    return dice.any(scope);
  }

  Optional<Term> any(Predicate<Type> wanted) {
    List<Term> fitting = scope.stream().filter(term -> wanted.test(term.type())).toList();
    return fitting.isEmpty() ? Optional.empty() : Optional.of(dice.any(fitting));
  }

  Term whole() {
    return anyOr(Type.INT);
  }

  /** A term, or a function of one. */
  Term value() {
    Term term = any();
    for (int depth = dice.any(List.of(0, 0, 1, 1, 2)); depth > 0; depth--) {
      term = function(term);
    }
    return term;
  }

  Term ordered() {
    Term term = value();
    return term.type().isOrdered() ? term : function(term);
  }

  Term function(Term x) {
    if (x.type().isOrdered() && dice.percent(12)) {
      Term either =
          dice.percent(50)
              ? Term.of(x.type(), "coalesce(%s, %s)", x, constant(x.type()))
              : Term.of(x.type(), "CASE WHEN %s THEN %s END", test(any()), x);
      return either.or(x);
    }
    Term result =
        switch (x.type().family()) {
          case WHOLE -> ofWhole(x);
          case DECIMAL -> ofDecimal(x);
          case LARGE, HUGE -> ofLarge(x);
          case QUARTERS -> pick(x, x.type(), "(%s * 2)", "(- %s)", "abs(%s)", "(%s + 0.5D)");
          case INEXACT -> pick(x, Type.DOUBLE, "(%s * 2)", "(- %s)", "nanvl(%s, 1D)");
          case BOOLEAN -> pick(x, Type.INT, "CAST(%s AS INT)", "if(%s, 1, 0)");
          case TEXT, LCASE, UNICODE_CI, RTRIM -> ofText(x);
          case BINARY -> pick(x, Type.STRING, "hex(%s)", "base64(%s)");
          case DATE, TIMESTAMP -> ofTime(x);
          case TIME -> pick(x, Type.INT, "hour(%s)", "minute(%s)");
          case MONTHS, SECONDS -> pick(x, x.type(), "(- %s)", "(%s * 2)");
          case ARRAY -> pick(x, Type.INT, "cardinality(%s)", "get(%s, 0)", "array_max(%s)");
          case STRUCT, LONGER_STRUCT ->
              dice.percent(50) ? pick(x, Type.INT, "%s.a") : pick(x, Type.STRING, "%s.b");
          case UNORDERED -> ofUnordered(x);
        };
    return result.or(x);
  }

  /** A condition that many rows meet. */
  Sql condition() {
    Sql first = test();
    return switch (dice.below(10)) {
      case 0 -> combine(first, "AND", test());
      case 1, 2, 3 -> combine(first, "OR", test());
      case 4 -> Sql.of("(NOT %s)", first).or(first);
      default -> first;
    };
  }

  /** A test of one term against constants, which a scan can evaluate if the term is a column. */
  Sql test(Term x) {
    Type type = x.type();
    if (!type.isOrdered() || dice.percent(12)) {
      return Sql.of(dice.any("(%s IS NOT NULL)", "(%s IS NOT NULL)", "(%s IS NULL)"), x);
    }
    if (type.isText() && dice.percent(40)) {
      return type == Type.UNICODE_CI || type == Type.RTRIM
          ? Sql.of(dice.any("startswith(%s, 'k')", "contains(%s, 'a')", "endswith(%s, '1')"), x)
          : Sql.of(
              "(%s %s '%s')",
              x,
              dice.any("LIKE", "LIKE", "NOT LIKE"),
              dice.any("k%", "%1", "%1%", "k%1%", "%b%g%", "%", "k_", "%é%", "%k%1 ", "a\\\\%%"));
    }
    return switch (dice.below(6)) {
      case 0 -> {
        List<String> values = dice.repeat(1, dice.percent(20) ? 14 : 4, () -> constant(type));
        Sql list = Sql.list(dice.percent(8) ? Lists.both(values, List.of("NULL")) : values);
        yield Sql.of(dice.any("(%s IN (%s))", "(%s NOT IN (%s))"), x, list);
      }
      case 1 ->
          // Spark 4.1 finds the collation of BETWEEN indeterminate, so it is spelled out.
          Sql.of(
              dice.any("(%s >= %s AND %s <= %s)", "(%s < %s OR %s > %s)"),
              x,
              constant(type),
              x,
              constant(type));
      default -> {
        // A number also meets constants of other types, which may lie outside its range.
        Type other = type.isNumber() && dice.percent(20) ? anyNumberType() : type;
        yield Sql.of("(%s %s %s)", x, comparison(), constant(other));
      }
    };
  }

  /** Compares one of these terms with one of the others. */
  Sql comparisonWith(Expressions others) {
    Term left = ordered();
    return others
        .any(left.type()::comparesWith)
        .map(right -> Sql.of("(%s %s %s)", left, comparison(), right))
        .orElseGet(() -> Sql.of("(%s %s %s)", whole(), comparison(), others.whole()));
  }

  /** A condition that throws, in ANSI mode, if its parts run in another order. */
  Sql guarded(Term dividend) {
    Term x = whole();
    Optional<Term> text = any(type -> type.family() == Family.TEXT);
    Optional<Term> large = any(type -> type == Type.LARGE_INT || type == Type.HUGE_BIGINT);
    if (text.isPresent() && dice.percent(15)) {
      Term t = text.get();
      return Sql.of("(NOT %s RLIKE '^-?[0-9]{1,4} *$' OR CAST(%s AS INT) > 0)", t, t);
    }
    if (large.isPresent() && dice.percent(50)) {
      Term n = large.get();
      return Sql.of("(%s < 70000 AND %s > -70000 AND %s * 3 <> 3)", n, n, n);
    }
    return switch (dice.below(4)) {
      case 0 -> Sql.of("(%s = 0 OR %s % %s <> 1)", x, dividend, x);
      case 1 -> Sql.of("(abs(%s) < 100 AND CAST(%s AS TINYINT) <> 1)", x, x);
      default -> Sql.of("(%s <> 0 AND %s / %s < 3)", x, dividend, x);
    };
  }

  /** An expression that throws for some values, in ANSI mode. */
  Term unguarded() {
    Term x = any(type -> type.isNumber() || type.family() == Family.TEXT).orElseGet(this::whole);
    return switch (x.type().family()) {
      case TEXT -> pick(x, Type.INT, "CAST(%s AS INT)");
      case LARGE, HUGE -> Term.of(Type.DECIMAL_38_0, dice.any("(%s + %s)", "(%s * %s)"), x, x);
      case DECIMAL -> pick(x, Type.DECIMAL_4_2, "CAST(%s * 10 AS DECIMAL(4,2))", "(1 / %s)");
      default -> pick(x, Type.DOUBLE, "(10 / %s)", "CAST(%s * 50 AS TINYINT)");
    };
  }

  String constant(Type type) {
    return type.literal(dice.any(type.samples()));
  }

  static Sql combine(Sql left, String operator, Sql right) {
    return Sql.of("(%s %s %s)", left, operator, right).or(left, right);
  }

  private Sql test() {
    return switch (dice.below(10)) {
      case 0, 1 -> guarded(dice.percent(50) ? whole() : Term.of(Type.INT, "10"));
      case 2 -> comparisonWith(this);
      case 3, 4 -> test(value());
      default -> test(any());
    };
  }

  private Term ofWhole(Term x) {
    Term y = whole();
    return switch (dice.below(6)) {
      case 0 -> Term.of(Type.BIGINT, dice.any("(%s + 1L + %s)", "(%s * 1L - %s)"), x, y);
      case 1 -> Term.of(Type.DOUBLE, "CASE WHEN %s <> 0 THEN %s / %s END", y, x, y);
      case 2 -> Term.of(Type.BIGINT, "if(%s = 0, -1, %s DIV %s)", y, x, y);
      case 3 -> pick(x, Type.DECIMAL_12_2, "CAST(%s AS DECIMAL(18,2))", "(%s * 0.5)");
      default -> pick(x, Type.INT, "(%s % 3)", "(%s + 1)", "(- %s)", "pmod(%s, 4)");
    };
  }

  private Term ofDecimal(Term x) {
    Term y = dice.percent(70) ? anyOr(Type.DECIMAL_4_2) : whole();
    return switch (dice.below(6)) {
      case 0 -> Term.of(Type.DECIMAL_38_30, "CASE WHEN %s <> 0 THEN %s / %s END", y, x, y);
      case 1 -> pick(x, x.type(), "round(%s, 1)", "try_cast(%s AS DECIMAL(3,1))", "(- %s)");
      case 2 -> Term.of(Type.DECIMAL_28_6, dice.any("(%s * (1 - %s))", "(%s * %s)"), x, y);
      default -> Term.of(Type.DECIMAL_25_2, dice.any("(%s + %s)", "(%s - %s)"), x, y);
    };
  }

  private Term ofLarge(Term x) {
    Term y = any(type -> type.isNumber() && !type.isFloating()).orElse(x);
    return switch (dice.below(5)) {
      case 0 -> pick(x, Type.DECIMAL_18_9, "try_cast(%s AS DECIMAL(18,3))", "try_cast(%s AS INT)");
      case 1 ->
          Term.of(
              Type.INT, "CASE WHEN %s BETWEEN -99 AND 99 THEN CAST(%s AS TINYINT) + 0 END", x, x);
      default ->
          Term.of(
              Type.DECIMAL_38_0, "try_%s(%s, %s)", dice.any("add", "subtract", "multiply"), x, y);
    };
  }

  private Term ofText(Term x) {
    return switch (dice.below(4)) {
      case 0 -> pick(x, Type.INT, "length(%s)", "try_cast(%s AS SMALLINT)");
      case 1 ->
          x.type().family() == Family.TEXT
              ? pick(x, Type.LCASE, "collate(%s, 'UTF8_LCASE')::STRING COLLATE UTF8_LCASE")
              : pick(x, x.type(), "upper(%s)");
      default -> pick(x, x.type(), "substr(%s, 1, 2)", "concat(%s, '1')", "upper(%s)");
    };
  }

  private Term ofTime(Term x) {
    return switch (dice.below(5)) {
      case 0 -> pick(x, Type.DATE, "CAST(%s AS DATE)", "trunc(%s, 'MM')");
      case 1 -> pick(x, Type.TIMESTAMP, "CAST(%s AS TIMESTAMP)", "date_trunc('DAY', %s)");
      case 2 -> pick(x, Type.STRING, "CAST(%s AS STRING)");
      default -> pick(x, Type.INT, "year(%s)", "(year(%s) - 2022)", "month(%s)", "hour(%s)");
    };
  }

  private Term ofUnordered(Term x) {
    return switch (x.type()) {
      case MAP -> pick(x, Type.INT, "try_element_at(%s, 'a')", "cardinality(%s)");
      case VARIANT -> pick(x, Type.INT, "try_variant_get(%s, '$.a', 'int')");
      default -> pick(x, Type.QUARTERS, "get(get(%s, 0).a, 0)", "get(get(%s.a, 0), 2)");
    };
  }

  private Term pick(Term argument, Type result, String... templates) {
    return Term.of(result, dice.any(templates), argument);
  }

  private Term anyOr(Type like) {
    return any(type -> type.family() == like.family())
        .orElseGet(() -> Term.of(like, "(%s)", constant(like)));
  }

  private Type anyNumberType() {
    return dice.any(Type.ALL.stream().filter(Type::isNumber).toList());
  }

  private String comparison() {
    return dice.any("=", "<>", "<>", "<", "<=", "<=", ">", ">=", ">=", "<=>", "IS DISTINCT FROM");
  }
}
