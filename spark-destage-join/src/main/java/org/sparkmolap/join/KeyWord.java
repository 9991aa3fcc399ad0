package org.sparkmolap.join;

import java.util.List;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.BoundReference;
import org.apache.spark.sql.catalyst.expressions.CollationAwareXxHash64;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.codegen.CodeBlock;
import org.apache.spark.sql.catalyst.expressions.codegen.CodeGenerator;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenContext;
import org.apache.spark.sql.catalyst.expressions.codegen.ExprCode;
import org.apache.spark.sql.catalyst.expressions.codegen.FalseLiteral$;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.sql.types.DecimalType;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.base.codegen.Variables;
import org.sparkmolap.base.plan.JavaExpression;
import org.sparkmolap.base.plan.Seqs;
import scala.collection.immutable.Seq;

/**
 * Folds one more key column into the 64-bit word that stands for a join key. It is NULL if any
 * column is.
 *
 * <p>Columns that Spark keeps as integers count with their value, and others with their hash. While
 * the integers fit 64 bits together, the word is <em>exact</em>: equal only for equal keys.
 */
public final class KeyWord extends JavaExpression {
  private static final long serialVersionUID = 1L;

  private static final long HASH_SEED = 0x5DEECE66DL;

  /** Odd, so that it loses no bits, and irregular, so that small keys do not collide. */
  private static final long SCATTER = 0xC2B2AE3D27D4EB4FL;

  private static final int HASHED = Long.SIZE + 1;

  private final long factor;
  private final boolean hashed;
  private final Expression hashOfColumn;

  public KeyWord(long factor, Expression earlier, Expression column) {
    super(earlier, column);
    this.factor = factor;
    this.hashed = bits(column.dataType()) == HASHED;
    this.hashOfColumn =
        new CollationAwareXxHash64(
            Seqs.of(new BoundReference(0, column.dataType(), false)), HASH_SEED);
  }

  static Expression of(List<Expression> keys) {
    boolean exact = isExact(keys);
    Expression word = Literal.create(0L, DataTypes.LongType);
    for (Expression key : keys) {
      word = new KeyWord(exact ? 1L << bits(key.dataType()) : SCATTER, word, key);
    }
    return word;
  }

  static boolean isExact(List<Expression> keys) {
    return keys.stream().mapToInt(key -> bits(key.dataType())).sum() <= Long.SIZE;
  }

  static int bits(DataType type) {
    if (type instanceof DecimalType decimal) {
      return decimal.precision() <= Decimal.MAX_LONG_DIGITS() ? Long.SIZE : HASHED;
    }
    return switch (CodeGenerator.javaType(type)) {
      case "boolean" -> 1;
      case "byte" -> Byte.SIZE;
      case "short" -> Short.SIZE;
      case "int" -> Integer.SIZE;
      case "long" -> Long.SIZE;
      default -> HASHED;
    };
  }

  @Override
  public List<?> arguments() {
    return List.of(factor);
  }

  @Override
  public DataType dataType() {
    return DataTypes.LongType;
  }

  @Override
  public boolean nullable() {
    return child(0).nullable() || child(1).nullable();
  }

  @Override
  public @Nullable Object eval(InternalRow input) {
    Object earlier = child(0).eval(input);
    Object column = child(1).eval(input);
    return earlier == null || column == null ? null : (long) earlier * factor + asLong(column);
  }

  private long asLong(Object column) {
    if (hashed) {
      return (long) hashOfColumn.eval(new GenericInternalRow(new Object[] {column}));
    }
    if (column instanceof Boolean flag) {
      return flag ? 1 : 0;
    }
    return column instanceof Decimal decimal
        ? decimal.toUnscaledLong()
        : ((Number) column).longValue();
  }

  @Override
  public ExprCode doGenCode(CodegenContext ctx, ExprCode ev) {
    ExprCode earlier = child(0).genCode(ctx);
    ExprCode column = child(1).genCode(ctx);
    String prepare = "";
    String asLong = "(long) " + column.value();
    if (hashed) {
      ExprCode hash = genHash(ctx, column);
      prepare = hash.code().toString();
      asLong = hash.value().toString();
    } else if (child(1).dataType() instanceof DecimalType) {
      asLong = column.value() + ".toUnscaledLong()";
    } else if (CodeGenerator.javaType(child(1).dataType()).equals("boolean")) {
      asLong = "(" + column.value() + " ? 1L : 0L)";
    }
    String code =
        """
        %1$s
        %2$s
        boolean %3$s = %4$s || %5$s;
        long %6$s = 0L;
        if (!%3$s) {
          %7$s
          %6$s = %8$s * %9$sL + %10$s;
        }
        """
            .formatted(
                earlier.code(),
                column.code(),
                ev.isNull(),
                earlier.isNull(),
                column.isNull(),
                ev.value(),
                prepare,
                earlier.value(),
                factor,
                asLong);
    return new ExprCode(new CodeBlock(Seqs.of(code), Seqs.of()), ev.isNull(), ev.value());
  }

  private ExprCode genHash(CodegenContext ctx, ExprCode column) {
    Seq<ExprCode> outer = ctx.currentVars();
    ctx.currentVars_$eq(Seqs.of(Variables.evaluated(FalseLiteral$.MODULE$, column.value())));
    ExprCode hash = hashOfColumn.genCode(ctx);
    ctx.currentVars_$eq(outer);
    return hash;
  }
}
