package org.sparkmolap.phi.rewrite;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.apache.spark.sql.catalyst.expressions.ExprId;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;

/**
 * Follows values from an operator's input to its output. All that is known is restated in output
 * attributes, since Spark may use the id of a dropped attribute again elsewhere in the plan.
 */
final class Projection {
  private final EqualValues input;
  private final List<? extends NamedExpression> outputs;
  private final Map<ExprId, ExprId> holders = new HashMap<>();
  private final Map<ExprId, ExprId> sources = new LinkedHashMap<>();

  Projection(EqualValues input, List<? extends NamedExpression> outputs) {
    this.input = input;
    this.outputs = outputs;
    for (NamedExpression output : outputs) {
      Conditions.valueOf((Expression) output)
          .ifPresent(
              source -> {
                sources.put(output.exprId(), source);
                holders.putIfAbsent(input.leader(source), output.exprId());
              });
    }
  }

  List<? extends NamedExpression> outputs() {
    return outputs;
  }

  /** The output attributes with the values of these inputs, if all of them pass through. */
  Optional<List<ExprId>> follow(List<ExprId> inputs) {
    List<ExprId> found = inputs.stream().map(id -> holders.get(input.leader(id))).toList();
    return found.stream().anyMatch(Objects::isNull) ? Optional.empty() : Optional.of(found);
  }

  /** For each output that passes a value through, the input that it comes from. */
  Map<ExprId, ExprId> sources() {
    return sources;
  }

  EqualValues equalValues() {
    Map<ExprId, ExprId> leaders = new HashMap<>();
    sources.forEach((output, source) -> leaders.put(output, holders.get(input.leader(source))));
    return new EqualValues(leaders);
  }
}
