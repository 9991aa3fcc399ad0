package org.sparkmolap.procedure;

import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.catalyst.util.DateTimeUtils;
import org.apache.spark.sql.catalyst.util.MapData;
import org.apache.spark.sql.connector.catalog.procedures.ProcedureParameter;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.table.CatalogNames;
import org.sparkmolap.table.Namespace;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.TableName;
import org.sparkmolap.table.Warehouse;
import org.sparkmolap.table.derived.LifeCycle;

/** The values of one call, by parameter name, and the session and catalog that it runs in. */
final class Arguments {
  private final Procedure procedure;
  private final InternalRow values;
  private final CatalogNames names;
  private final LifeCycle derived;

  Arguments(Procedure procedure, InternalRow values, CatalogNames names, LifeCycle derived) {
    this.procedure = procedure;
    this.values = values;
    this.names = names;
    this.derived = derived;
  }

  SparkSession spark() {
    return names.spark();
  }

  LifeCycle derived() {
    return derived;
  }

  Warehouse warehouse() {
    return names.warehouse();
  }

  /** Resolves names that are part of a larger argument. */
  CatalogNames names() {
    return names;
  }

  /** The table that an argument names, which exists. */
  Table table(String parameter) {
    return names.table(parts(parameter), action());
  }

  /** The namespace that an argument names, which exists. */
  Namespace namespace(String parameter) {
    return names.namespace(parts(parameter), action());
  }

  /** An argument of the form {@code namespace.name}; nothing need have that name. */
  TableName qualifiedName(String parameter) {
    return names.qualified(parts(parameter), action());
  }

  String string(String parameter) {
    return optionalString(parameter).orElseThrow(() -> invalid(parameter, "is NULL", "a value"));
  }

  Optional<String> optionalString(String parameter) {
    return value(parameter).map(Object::toString);
  }

  Optional<Integer> optionalInt(String parameter) {
    return value(parameter).map(Integer.class::cast);
  }

  Optional<Long> optionalLong(String parameter) {
    return value(parameter).map(Long.class::cast);
  }

  Optional<Double> optionalDouble(String parameter) {
    return value(parameter).map(Double.class::cast);
  }

  Optional<Instant> optionalTimestamp(String parameter) {
    return optionalLong(parameter).map(DateTimeUtils::microsToInstant);
  }

  /** False when left out. */
  boolean flag(String parameter) {
    return value(parameter).map(Boolean.class::cast).orElse(false);
  }

  /** An array of strings, none of them NULL. */
  List<String> strings(String parameter) {
    ArrayData array =
        (ArrayData) value(parameter).orElseThrow(() -> invalid(parameter, "is NULL", "an array"));
    List<String> strings = new ArrayList<>();
    for (int i = 0; i < array.numElements(); i++) {
      if (array.isNullAt(i)) {
        throw invalid(parameter, "holds a NULL", "only strings");
      }
      strings.add(array.getUTF8String(i).toString());
    }
    return strings;
  }

  /** A map of strings; empty when left out. */
  Map<String, String> options(String parameter) {
    Map<String, String> options = new HashMap<>();
    if (value(parameter).orElse(null) instanceof MapData map) {
      for (int i = 0; i < map.numElements(); i++) {
        options.put(
            map.keyArray().getUTF8String(i).toString(),
            String.valueOf(map.valueArray().getUTF8String(i)));
      }
    }
    return options;
  }

  /** The error "Cannot call p: {@code parameter} {@code problem}. Give {@code wanted}." */
  IllegalArgumentException invalid(String parameter, String problem, String wanted) {
    return SourceError.INVALID_ARGUMENT
        .with(action(), parameter, problem, wanted)
        .illegalArgument();
  }

  /** What follows "Cannot" in this call's errors. */
  String action() {
    return "call " + procedure.name();
  }

  boolean isGiven(String parameter) {
    return value(parameter).isPresent();
  }

  /** An argument that is a name, split as SQL does. */
  List<String> parts(String parameter) {
    return names.parts(string(parameter), action());
  }

  private Optional<Object> value(String parameter) {
    List<ProcedureParameter> parameters = procedure.parameters();
    for (int i = 0; i < parameters.size(); i++) {
      if (parameters.get(i).name().equals(parameter)) {
        return values.isNullAt(i)
            ? Optional.empty()
            : Optional.of(values.get(i, parameters.get(i).dataType()));
      }
    }
    throw new IllegalStateException(procedure.name() + " has no parameter " + parameter);
  }
}
