package org.sparkmolap.format;

import static org.apache.spark.sql.types.DataTypes.BinaryType;
import static org.apache.spark.sql.types.DataTypes.BooleanType;
import static org.apache.spark.sql.types.DataTypes.ByteType;
import static org.apache.spark.sql.types.DataTypes.DateType;
import static org.apache.spark.sql.types.DataTypes.DoubleType;
import static org.apache.spark.sql.types.DataTypes.FloatType;
import static org.apache.spark.sql.types.DataTypes.IntegerType;
import static org.apache.spark.sql.types.DataTypes.LongType;
import static org.apache.spark.sql.types.DataTypes.ShortType;
import static org.apache.spark.sql.types.DataTypes.TimestampNTZType;
import static org.apache.spark.sql.types.DataTypes.TimestampType;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.variant.VariantExpressionEvalUtils;
import org.apache.spark.sql.catalyst.util.ArrayBasedMapData;
import org.apache.spark.sql.catalyst.util.GenericArrayData;
import org.apache.spark.sql.catalyst.util.TypeUtils;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;

/** Seeded schemas and Catalyst values that favour extremes, repeats and order. */
public final class RandomData {
  /** How many cases a seeded test runs, in percent of its quick number: -Dmolap.cases=5000. */
  private static final int CASES_PERCENT = Integer.getInteger("molap.cases", 100);

  private static final List<DataType> ORDERED =
      List.of(
          BooleanType,
          ByteType,
          ShortType,
          IntegerType,
          LongType,
          FloatType,
          DoubleType,
          DateType,
          TimestampType,
          TimestampNTZType,
          BinaryType,
          DataTypes.StringType,
          DataTypes.StringType,
          DataTypes.StringType,
          DataTypes.createDayTimeIntervalType(),
          DataTypes.createYearMonthIntervalType(),
          new DecimalType(5, 2),
          new DecimalType(18, 0),
          new DecimalType(19, 4),
          new DecimalType(38, 10),
          StringType.apply("UTF8_LCASE"),
          StringType.apply("UNICODE_CI_AI"),
          StringType.apply("UTF8_BINARY_RTRIM"));
  private static final List<String> NAMES = List.of("c", "C.", "a b", "`", "é", "x'");
  private static final List<String> SYLLABLES =
      List.of(
          "a", "A", "b", "ab", "á", " ", "\0", "\n", "%", "_", "\\", "İ", "ß", "語", "😀", "\uFFFD");
  private static final List<Double> DOUBLES =
      List.of(
          0.0,
          -0.0,
          Double.NaN,
          Double.longBitsToDouble(-1),
          Double.POSITIVE_INFINITY,
          Double.NEGATIVE_INFINITY,
          Double.MAX_VALUE,
          -Double.MIN_VALUE,
          1e-40,
          -1.5);

  private final Random random;

  public RandomData(long seed) {
    // The first draws of neighbouring seeds are alike unless the seeds are spread out.
    this.random = new Random(seed * 0x9e3779b97f4a7c15L);
  }

  public static IntStream seeds(int quickCases) {
    return IntStream.range(0, quickCases * CASES_PERCENT / 100);
  }

  public int below(int bound) {
    return random.nextInt(bound);
  }

  public boolean oneIn(int times) {
    return below(times) == 0;
  }

  public <T> T pick(List<T> choices) {
    return choices.get(below(choices.size()));
  }

  /** A column {@code id}, which {@link #rows} numbers from 0, and some others. */
  public StructType schema() {
    StructType schema = new StructType().add("id", IntegerType, false);
    DataType type = pick(ORDERED);
    for (int column = below(6); column >= 0; column--) {
      schema = schema.add(pick(NAMES) + column, type);
      type = oneIn(4) ? type : type(2);
    }
    return schema;
  }

  public List<InternalRow> rows(StructType schema, int count) {
    List<List<Object>> columns = new ArrayList<>();
    columns.add(IntStream.range(0, count).<Object>mapToObj(id -> id).toList());
    Stream.of(schema.fields())
        .skip(1)
        .forEach(field -> columns.add(column(field.dataType(), count)));
    return IntStream.range(0, count)
        .<InternalRow>mapToObj(
            row ->
                new GenericInternalRow(columns.stream().map(values -> values.get(row)).toArray()))
        .toList();
  }

  /** A value of any of the type's styles. */
  public Object value(DataType type) {
    return values(type).get();
  }

  private DataType type(int depth) {
    return switch (depth == 0 ? -1 : below(12)) {
      case 0 -> new ArrayType(type(depth - 1), true);
      case 1 ->
          new MapType(pick(List.of(IntegerType, DataTypes.StringType)), type(depth - 1), true);
      case 2, 3 -> new StructType().add("p", type(depth - 1)).add("q.r", type(depth - 1));
      case 4 -> oneIn(2) ? DataTypes.VariantType : DataTypes.StringType;
      default -> pick(ORDERED);
    };
  }

  private List<Object> column(DataType type, int count) {
    List<Object> values = new ArrayList<>(Stream.generate(nullable(type)).limit(count).toList());
    if (StorableTypes.isOrdered(type) && oneIn(2)) {
      values.sort(Comparator.nullsFirst(TypeUtils.getInterpretedOrdering(type)));
    }
    return values;
  }

  private Supplier<Object> nullable(DataType type) {
    Supplier<Object> fresh = values(type);
    List<Object> pool = Stream.generate(fresh).limit(pick(List.of(1, 2, 5, 40))).toList();
    Supplier<Object> values = oneIn(2) ? fresh : () -> pick(pool);
    int nullPercent = pick(List.of(0, 0, 0, 0, 1, 30, 30, 95, 100));
    return () -> below(100) < nullPercent ? null : values.get();
  }

  private Supplier<Object> values(DataType type) {
    boolean wild = oneIn(2);
    return switch (Kind.of(type)) {
      case BOOLEAN -> random::nextBoolean;
      case BYTE -> () -> (byte) integer(wild, Byte.MIN_VALUE, Byte.MAX_VALUE);
      case SHORT -> () -> (short) integer(wild, Short.MIN_VALUE, Short.MAX_VALUE);
      case INT -> () -> (int) integer(wild, Integer.MIN_VALUE, Integer.MAX_VALUE);
      case LONG -> () -> integer(wild, Long.MIN_VALUE, Long.MAX_VALUE);
      case FLOAT -> () -> (float) real(wild);
      case DOUBLE -> () -> real(wild);
      case DECIMAL, WIDE_DECIMAL -> () -> decimal(wild, (DecimalType) type);
      case STRING -> {
        // Around the length at which bounds are cut.
        String stem = oneIn(3) ? "s".repeat(44 + below(6)) : "";
        boolean mayBeInvalid = wild && KeyOrder.of(type).isBinary();
        yield () ->
            mayBeInvalid && oneIn(9)
                ? UTF8String.fromBytes(bytes(true))
                : UTF8String.fromString(stem + text());
      }
      case BINARY -> () -> bytes(wild);
      case VOID -> () -> null;
      case VARIANT ->
          () -> variant(pick(List.of("null", "1.5", "[1,\"x\"]", "{\"k\":" + below(99) + "}")));
      case STRUCT -> {
        var fields =
            Stream.of(((StructType) type).fields())
                .map(field -> nullable(field.dataType()))
                .toList();
        yield () -> new GenericInternalRow(fields.stream().map(Supplier::get).toArray());
      }
      case ARRAY -> {
        Supplier<Object> elements = nullable(((ArrayType) type).elementType());
        yield () -> array(elements, below(4));
      }
      case MAP -> {
        Supplier<Object> values = nullable(((MapType) type).valueType());
        yield () -> map(((MapType) type).keyType(), values);
      }
    };
  }

  private long integer(boolean wild, long min, long max) {
    if (!wild) {
      return 5L * (below(40) - 20);
    }
    return oneIn(3)
        ? pick(List.of(min, min + 1, -1L, 0L, max - 1, max))
        : random.nextLong() >> below(64);
  }

  private double real(boolean wild) {
    if (!wild) {
      return (below(20_000) - 500) / 100.0;
    }
    return oneIn(2) ? pick(DOUBLES) : random.nextGaussian();
  }

  private Decimal decimal(boolean wild, DecimalType type) {
    BigInteger limit = BigInteger.TEN.pow(type.precision());
    BigInteger size = BigInteger.valueOf(100L * below(50));
    if (wild) {
      size =
          oneIn(5) ? limit.subtract(BigInteger.ONE) : new BigInteger(below(128), random).mod(limit);
    }
    BigDecimal value = new BigDecimal(oneIn(2) ? size : size.negate(), type.scale());
    return Decimal.apply(value, type.precision(), type.scale());
  }

  public String text() {
    return String.join("", Stream.generate(() -> pick(SYLLABLES)).limit(below(5)).toList());
  }

  private byte[] bytes(boolean wild) {
    byte[] bytes = new byte[wild && oneIn(3) ? 46 + below(5) : below(4)];
    for (int i = 0; i < bytes.length; i++) {
      bytes[i] = i < bytes.length - 3 ? -1 : (byte) (int) pick(List.of(0, 97, 127, 128, 195, 255));
    }
    return bytes;
  }

  private static Object variant(String json) {
    return VariantExpressionEvalUtils.parseJson(UTF8String.fromString(json), false, true);
  }

  private static GenericArrayData array(Supplier<Object> elements, int length) {
    return new GenericArrayData(Stream.generate(elements).limit(length).toArray());
  }

  private Object map(DataType keyType, Supplier<Object> values) {
    Object[] keys =
        IntStream.range(0, below(3))
            .mapToObj(key -> keyType.equals(IntegerType) ? key : UTF8String.fromString("k" + key))
            .toArray();
    return new ArrayBasedMapData(new GenericArrayData(keys), array(values, keys.length));
  }
}
