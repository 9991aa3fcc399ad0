package org.sparkmolap.read.filter;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.objects.StaticInvoke;
import org.apache.spark.sql.catalyst.util.CharVarcharCodegenUtils;
import org.apache.spark.unsafe.types.UTF8String;
import org.sparkmolap.format.KeyOrder;

/** A CHAR column as filters see it: Spark pads each value with spaces when it reads it. */
record PaddedChar(Expression column, int length) {
  /** A constant stands for up to this many stored values. */
  private static final int LONGEST = 255;

  static Optional<PaddedChar> of(Expression operand) {
    return operand instanceof StaticInvoke call
            && call.staticObject() == CharVarcharCodegenUtils.class
            && call.functionName().equals("readSidePadding")
            && call.arguments().last() instanceof Literal limit
            && limit.value() instanceof Integer length
            && length <= LONGEST
            && call.dataType().equals(call.arguments().head().dataType())
            && KeyOrder.of(call.dataType()).isBinary()
        ? Optional.of(new PaddedChar(call.arguments().head(), length))
        : Optional.empty();
  }

  static Expression unpadded(Expression operand) {
    return of(operand).map(PaddedChar::column).orElse(operand);
  }

  /** All stored values that are one of these once padded, however much padding they had. */
  List<UTF8String> storedAs(Collection<?> values) {
    List<UTF8String> stored = new ArrayList<>();
    for (Object value : values) {
      if (value instanceof UTF8String text) {
        byte[] bytes = text.getBytes();
        int end = bytes.length;
        do {
          UTF8String shorter = UTF8String.fromBytes(bytes, 0, end);
          if (CharVarcharCodegenUtils.readSidePadding(shorter, length).binaryEquals(text)) {
            stored.add(shorter);
          }
        } while (end > 0 && bytes[--end] == ' ');
      }
    }
    return stored;
  }
}
