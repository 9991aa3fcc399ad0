package org.sparkmolap.base.codegen;

import java.util.function.Supplier;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenContext;
import scala.collection.Iterator;

/** The iterator that the operators of a generated class take as their input when it starts. */
public final class FirstInput {
  /** Its name in the code that starts the class. */
  public static final String TERM = "inputs[0]";

  private FirstInput() {}

  /**
   * Generates operators that take another iterator in its place.
   *
   * <p>No other operator sees the change. From Spark 4.2 on, the children of a union share a class
   * and this input, and all of them start, whichever child the task's partition belongs to.
   */
  public static String replaced(CodegenContext ctx, String other, Supplier<String> operators) {
    String original =
        ctx.addMutableState(
            Iterator.class.getName(),
            "originalInput",
            field -> "%1$s = %2$s; %2$s = %3$s;".formatted(field, TERM, other),
            true,
            true);
    String code = operators.get();
    // Fields start in the order in which they were added.
    ctx.addMutableState(
        "boolean", "inputRestored", field -> "%s = %s;".formatted(TERM, original), true, true);
    return code;
  }
}
