package org.sparkmolap.read;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.BindReferences;
import org.apache.spark.sql.catalyst.expressions.BitwiseNot;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.expressions.Contains;
import org.apache.spark.sql.catalyst.expressions.EndsWith;
import org.apache.spark.sql.catalyst.expressions.EqualNullSafe;
import org.apache.spark.sql.catalyst.expressions.EqualTo;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.GetStructField;
import org.apache.spark.sql.catalyst.expressions.GreaterThan;
import org.apache.spark.sql.catalyst.expressions.GreaterThanOrEqual;
import org.apache.spark.sql.catalyst.expressions.In;
import org.apache.spark.sql.catalyst.expressions.InSet;
import org.apache.spark.sql.catalyst.expressions.IsNotNull;
import org.apache.spark.sql.catalyst.expressions.IsNull;
import org.apache.spark.sql.catalyst.expressions.LessThan;
import org.apache.spark.sql.catalyst.expressions.LessThanOrEqual;
import org.apache.spark.sql.catalyst.expressions.Like;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.Not;
import org.apache.spark.sql.catalyst.expressions.Or;
import org.apache.spark.sql.catalyst.expressions.StartsWith;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.IntegralType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.format.RandomData;
import org.sparkmolap.format.StorableTypes;
import scala.Option;
import scala.jdk.javaapi.CollectionConverters;

/** Seeded, resolved filters whose constants mostly occur in the rows. */
final class RandomFilters {
  private final RandomData random;
  private final List<Attribute> attributes;
  private final List<InternalRow> rows;
  private final List<Expression> fields = new ArrayList<>();

  RandomFilters(RandomData random, List<Attribute> attributes, List<InternalRow> rows) {
    this.random = random;
    this.attributes = attributes;
    this.rows = rows;
    attributes.forEach(this::addFields);
  }

  /** The columns, and the fields reached through structs. */
  List<Expression> fields() {
    return fields;
  }

  Expression next() {
    return filter(random.below(4));
  }

  Expression bind(Expression expression) {
    return BindReferences.bindReference(
        expression,
        org.apache.spark.sql.catalyst.expressions.package$.MODULE$.AttributeSeq(
            Seqs.from(attributes)),
        false);
  }

  private void addFields(Expression field) {
    fields.add(field);
    if (field.dataType() instanceof StructType struct) {
      for (int ordinal = 0; ordinal < struct.size(); ordinal++) {
        addFields(new GetStructField(field, ordinal, Option.empty()));
      }
    }
  }

  private Expression filter(int depth) {
    Expression filter =
        switch (depth == 0 ? 0 : random.below(3)) {
          case 1 -> new And(filter(depth - 1), filter(depth - 1));
          case 2 -> new Or(filter(depth - 1), filter(depth - 1));
          default -> leaf(random.pick(fields));
        };
    return random.oneIn(3) ? new Not(filter) : filter;
  }

  private Expression leaf(Expression field) {
    DataType type = field.dataType();
    if (!StorableTypes.isOrdered(type) || random.oneIn(10)) {
      return random.oneIn(2) ? new IsNull(field) : new IsNotNull(field);
    }
    if (type instanceof StringType text && !text.isAccentInsensitive() && random.oneIn(2)) {
      return pattern(field);
    }
    if (type instanceof IntegralType && random.oneIn(4)) {
      Expression wide = new Cast(field, DataTypes.LongType, Option.empty());
      return comparison(random.oneIn(2) ? wide : new BitwiseNot(wide));
    }
    if (type.equals(DataTypes.BooleanType) && random.oneIn(2)) {
      return field;
    }
    return random.oneIn(4) ? in(field) : comparison(field);
  }

  private Expression comparison(Expression field) {
    List<Expression> peers =
        fields.stream().filter(peer -> peer.dataType().equals(field.dataType())).toList();
    Expression other = peers.size() > 1 && random.oneIn(3) ? random.pick(peers) : constant(field);
    Expression left = random.oneIn(4) ? other : field;
    Expression right = left == field ? other : field;
    return random.pick(
        List.of(
            new EqualTo(left, right),
            new EqualNullSafe(left, right),
            new LessThan(left, right),
            new LessThanOrEqual(left, right),
            new GreaterThan(left, right),
            new GreaterThanOrEqual(left, right)));
  }

  private Expression in(Expression field) {
    List<Literal> list =
        Stream.generate(() -> constant(field)).limit(1 + random.below(12)).toList();
    if (random.oneIn(2)) {
      return new In(field, Seqs.from(list));
    }
    HashSet<Object> values = new HashSet<>(list.stream().map(Literal::value).toList());
    return new InSet(field, CollectionConverters.asScala(values).toSet());
  }

  private Expression pattern(Expression field) {
    UTF8String whole =
        (UTF8String) Objects.requireNonNullElse(constant(field).value(), UTF8String.EMPTY_UTF8);
    int cut = Math.max(0, whole.numChars() - random.below(4));
    Literal head = new Literal(whole.substring(0, cut), field.dataType());
    Literal tail = new Literal(whole.substring(cut, cut + 1 + random.below(3)), field.dataType());
    // The escape character is one that the text never holds.
    String like =
        (random.oneIn(2) ? head.value() : "")
            + "%"
            + random.pick(List.of("", "a%", "a%b%", "%"))
            + (random.oneIn(2) ? tail.value() + "%" : "")
            + (random.oneIn(2) ? tail.value() : "");
    return switch (random.below(5)) {
      case 0 -> new StartsWith(field, head);
      case 1 -> new EndsWith(field, tail);
      case 2 -> new Contains(field, tail);
      default -> new Like(field, new Literal(UTF8String.fromString(like), field.dataType()), '!');
    };
  }

  private Literal constant(Expression field) {
    boolean fresh = rows.isEmpty() || random.oneIn(4);
    Object value = fresh ? random.value(field.dataType()) : bind(field).eval(random.pick(rows));
    return new Literal(value, field.dataType());
  }
}
