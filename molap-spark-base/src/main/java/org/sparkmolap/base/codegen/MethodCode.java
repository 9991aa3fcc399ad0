package org.sparkmolap.base.codegen;

import java.util.List;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenContext;

/** Adds members to a generated class. */
public final class MethodCode {
  private MethodCode() {}

  /** Adds a method that returns nothing, and gives the name to call it by. */
  public static String define(
      CodegenContext ctx, String name, List<String> parameters, String body) {
    return define(ctx, "void", name, parameters, body);
  }

  public static String define(
      CodegenContext ctx, String result, String name, List<String> parameters, String body) {
    String fresh = ctx.freshName(name);
    String code =
        "private %s %s throws java.io.IOException {\n%s\n}"
            .formatted(result, call(fresh, parameters), body);
    return ctx.addNewFunction(fresh, code, false);
  }

  public static String call(String method, List<String> arguments) {
    return method + "(" + String.join(", ", arguments) + ")";
  }

  /** Adds a field that starts as null, 0 or false. */
  public static String field(CodegenContext ctx, Class<?> type, String name) {
    return ctx.addMutableState(type.getTypeName(), name, field -> "", true, true);
  }
}
