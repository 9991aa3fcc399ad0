package org.sparkmolap.cube;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toMap;

import com.google.common.hash.Hashing;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Add;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.AttributeReference;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.expressions.ExprId;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.GetArrayStructFields;
import org.apache.spark.sql.catalyst.expressions.GetStructField;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.Multiply;
import org.apache.spark.sql.catalyst.expressions.NamedLambdaVariable;
import org.apache.spark.sql.catalyst.expressions.PlanExpression;
import org.apache.spark.sql.catalyst.expressions.UserDefinedExpression;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.catalyst.util.MapData;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.internal.SQLConf$;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.AtomicType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.CalendarInterval;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.base.plan.Seqs;
import scala.Product;

/**
 * Names what an optimized expression computes from a row of one table. Two expressions with the
 * same signature give the same value for every row, in whichever session each was made.
 *
 * <p>SQL text cannot tell that: its meaning depends on the time zone, on ANSI mode and on other
 * settings. Most of those are fields of the resolved tree, so the signature is a hash of every
 * field of every node. The settings that expressions read as they run, and Spark's release, are
 * added.
 */
final class Signatures {
  private static final Pattern READ_WHILE_RUNNING =
      Pattern.compile(
          "spark\\.sql\\.((legacy|function|decimalOperations|json|jsonGenerator|csv|xml|variant|icu"
              + "|chunkBase64String)\\..*|binaryOutputStyle|mapKeyDedupPolicy|caseSensitive"
              + "|columnNameOfCorruptRecord|timestampType)");

  private final Map<ExprId, Attribute> columns;
  private final String settings;

  /**
   * @param facts the relation whose columns the expressions use
   */
  Signatures(SQLConf conf, LogicalPlan facts) {
    columns =
        Seqs.<Attribute>stream(facts.output()).collect(toMap(Attribute::exprId, column -> column));
    settings =
        Seqs.stream(conf.getAllConfs())
            .filter(setting -> READ_WHILE_RUNNING.matcher(setting._1()).matches())
            .filter(setting -> !isDefault(setting._1(), setting._2()))
            .map(setting -> setting._1() + "=" + setting._2().toLowerCase(Locale.ROOT))
            .sorted()
            .collect(joining(",", sparkRelease() + ",ansi=" + conf.ansiEnabled() + ",", ""));
  }

  /** Spark's major and minor version. */
  static String sparkRelease() {
    return org.apache.spark.package$.MODULE$.SPARK_VERSION().replaceFirst("^(\\d+\\.\\d+).*", "$1");
  }

  /** Empty if the expression reads more than the facts, or runs code that cannot be named. */
  Optional<String> of(Expression expression) {
    Description description = new Description();
    String text = description.of(expression);
    if (description.opaque) {
      return Optional.empty();
    }
    boolean computes = !(expression instanceof Attribute || expression instanceof Literal);
    return Optional.of(
        Hashing.sha256().hashString(computes ? text + settings : text, UTF_8).toString());
  }

  private static boolean isDefault(String key, String value) {
    return SQLConf$.MODULE$.containsConfigKey(key)
        && SQLConf$.MODULE$.getConfigEntry(key).defaultValueString().equalsIgnoreCase(value);
  }

  /** Spells out one tree, so that different trees never read alike. */
  private final class Description {
    private final List<ExprId> lambdaVariables = new ArrayList<>();
    private boolean opaque;

    String of(@Nullable Object part) {
      if (part instanceof Expression expression) {
        return ofExpression(expression);
      }
      if (part instanceof DataType type) {
        return atom(type.sql());
      }
      if (part instanceof byte[] bytes) {
        return atom(HexFormat.of().formatHex(bytes));
      }
      if (part instanceof scala.collection.Set<?> set) {
        return Seqs.stream(set).map(this::of).sorted().collect(joining(",", "{", "}"));
      }
      if (part instanceof scala.collection.Iterable<?> elements) {
        return all("", Seqs.stream(elements));
      }
      if (part instanceof Product product) {
        return all(
            part.getClass().getName(),
            IntStream.range(0, product.productArity()).mapToObj(product::productElement));
      }
      opaque |= part != null && !isPlainValue(part);
      return part == null ? "null" : atom(part.toString());
    }

    private String ofExpression(Expression expression) {
      if (expression instanceof AttributeReference reference) {
        // A reference has the name in the letter case that the query wrote it in.
        Attribute column = columns.get(reference.exprId());
        opaque |= column == null;
        return column == null ? "" : all("column", Stream.of(column.name(), column.dataType()));
      }
      if (expression instanceof Literal literal) {
        return all(
            "literal",
            Stream.of(literal.dataType(), contents(literal.value(), literal.dataType())));
      }
      if (expression instanceof NamedLambdaVariable variable) {
        if (!lambdaVariables.contains(variable.exprId())) {
          lambdaVariables.add(variable.exprId());
        }
        return "variable" + lambdaVariables.indexOf(variable.exprId());
      }
      // Spark says that no zone is needed to turn an array of timestamps into text, and uses it.
      if (expression instanceof Cast cast
          && cast.child().dataType() instanceof AtomicType
          && !cast.needsTimeZone()) {
        return all("cast", Stream.of(cast.child(), cast.dataType(), cast.evalMode()));
      }
      if (expression instanceof GetStructField field) {
        return all("field", Stream.of(field.child(), field.ordinal()));
      }
      if (expression instanceof GetArrayStructFields field) {
        return all("fields", Stream.of(field.child(), field.ordinal()));
      }
      if (!expression.deterministic()
          || expression instanceof UserDefinedExpression
          || expression instanceof PlanExpression) {
        opaque = true;
        return "";
      }
      Stream<String> fields =
          IntStream.range(0, expression.productArity())
              .mapToObj(i -> of(expression.productElement(i)));
      boolean commutes = expression instanceof Add || expression instanceof Multiply;
      return (commutes ? fields.sorted() : fields)
          .collect(joining(",", expression.getClass().getName() + "(", ")"));
    }

    /** A Catalyst value, with Scala sequences in the place of its arrays, maps and structs. */
    private static @Nullable Object contents(@Nullable Object value, DataType type) {
      if (value instanceof ArrayData array && type instanceof ArrayType of) {
        return Seqs.map(array.toSeq(of.elementType()), item -> contents(item, of.elementType()));
      }
      if (value instanceof MapData map && type instanceof MapType of) {
        return Seqs.from(
            Arrays.asList(
                contents(map.keyArray(), new ArrayType(of.keyType(), true)),
                contents(map.valueArray(), new ArrayType(of.valueType(), true))));
      }
      if (value instanceof InternalRow row && type instanceof StructType of) {
        StructField[] fields = of.fields();
        return Seqs.from(
            IntStream.range(0, fields.length)
                .mapToObj(i -> contents(row.get(i, fields[i].dataType()), fields[i].dataType()))
                .toList());
      }
      // Invalid UTF-8 would not survive toString.
      return value instanceof UTF8String text ? text.getBytes() : value;
    }

    private static boolean isPlainValue(Object value) {
      return value instanceof String
          || value instanceof UTF8String
          || value instanceof Number
          || value instanceof Decimal
          || value instanceof Boolean
          || value instanceof Character
          || value instanceof CalendarInterval
          || value instanceof ZoneId
          || value instanceof Class
          || value instanceof Enum
          || value instanceof scala.Enumeration.Value;
    }

    private String all(String name, Stream<?> parts) {
      return parts.map(this::of).collect(joining(",", name + "(", ")"));
    }

    private static String atom(String text) {
      return text.length() + ":" + text;
    }
  }
}
