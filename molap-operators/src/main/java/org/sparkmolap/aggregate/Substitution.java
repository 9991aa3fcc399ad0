package org.sparkmolap.aggregate;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.BoundReference;
import org.apache.spark.sql.catalyst.expressions.ExprId;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.sparkmolap.base.plan.Seqs;
import scala.collection.immutable.Seq;

/** Puts expressions in the place of attributes. */
final class Substitution {
  private final Map<ExprId, Expression> values = new HashMap<>();

  /** References to columns by their positions. */
  static List<Expression> positions(Seq<? extends Attribute> columns) {
    List<Expression> positions = new ArrayList<>();
    for (Attribute column : Seqs.<Attribute>list(columns)) {
      positions.add(new BoundReference(positions.size(), column.dataType(), column.nullable()));
    }
    return positions;
  }

  /** Pairs attributes with values in order. Of two values for one attribute, the first stays. */
  Substitution with(Seq<? extends Attribute> attributes, List<Expression> replacements) {
    List<Attribute> keys = Seqs.list(attributes);
    for (int i = 0; i < keys.size(); i++) {
      values.putIfAbsent(keys.get(i).exprId(), replacements.get(i));
    }
    return this;
  }

  Expression apply(Expression expression) {
    return expression instanceof Attribute attribute
        ? values.getOrDefault(attribute.exprId(), attribute)
        : expression.mapChildren(this::apply);
  }

  List<Expression> apply(Seq<? extends Expression> expressions) {
    return Seqs.<Expression>stream(expressions).map(this::apply).toList();
  }
}
