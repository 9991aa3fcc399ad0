package org.sparkmolap.procedure;

import static org.apache.spark.sql.types.DataTypes.StringType;

import java.util.List;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.catalyst.parser.ParseException;
import org.sparkmolap.phi.rewrite.JoinReport;

final class ExplainPhi extends Procedure {
  ExplainPhi() {
    super(
        "explain_phi",
        "Tells for each join of a query whether it is local, and if not, why. Runs nothing.",
        "join_type STRING, condition STRING, method STRING, reason STRING",
        required("query", StringType));
  }

  @Override
  List<Row> run(Arguments arguments) {
    try {
      return JoinReport.of(arguments.spark(), arguments.string("query")).stream()
          .map(
              join ->
                  RowFactory.create(join.type(), join.condition(), join.method(), join.reason()))
          .toList();
    } catch (ParseException e) {
      throw arguments.invalid("query", "is not a query (" + e.getSimpleMessage() + ")", "a SELECT");
    }
  }
}
