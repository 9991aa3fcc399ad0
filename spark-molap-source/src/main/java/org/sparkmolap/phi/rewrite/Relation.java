package org.sparkmolap.phi.rewrite;

import java.util.List;
import java.util.Set;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.ExprId;

/** What is known of some rows, however they are computed. */
record Relation(List<Attribute> output, EqualValues equal, Estimate estimate) {

  double rows() {
    return estimate.rows();
  }

  double width() {
    return estimate.width(output);
  }

  Set<ExprId> ids() {
    return Conditions.ids(output);
  }

  Relation withOutput(List<Attribute> columns) {
    return new Relation(columns, equal, estimate);
  }

  Relation withEstimate(Estimate newEstimate) {
    return new Relation(output, equal, newEstimate);
  }
}
