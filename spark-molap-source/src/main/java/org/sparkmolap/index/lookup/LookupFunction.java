package org.sparkmolap.index.lookup;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.analysis.AnalysisContext;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.types.DataTypeUtils;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.connector.catalog.CatalogPlugin;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.StructField;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.index.Link;
import org.sparkmolap.index.PathIndex;
import org.sparkmolap.table.CatalogNames;
import org.sparkmolap.table.TableName;
import org.sparkmolap.table.Warehouse;
import scala.collection.immutable.Seq;

/** Analyzes a call of {@code molap_path_lookup}. */
record LookupFunction(Function<CatalogPlugin, Optional<Warehouse>> warehouses) {
  private static final String ACTION = "call " + LookupArguments.FUNCTION;

  LogicalPlan plan(Seq<Expression> given) {
    LookupArguments arguments = new LookupArguments(Seqs.list(given));
    PathIndex index = index(SparkSession.active(), arguments.indexName());
    List<Link> links = index.links(ResolveLookups.VERB);
    Link last = links.get(links.size() - 1);
    // The metadata of a CHAR column has Spark pad the values that it is compared with.
    Metadata metadata = last.holdsArrays() ? Metadata.empty() : last.column().metadata();
    Attribute value = attribute(last.column().name(), last.keyType(), metadata);
    List<Attribute> output =
        links.get(0).owner().stream()
            .map(key -> attribute(key.name(), key.dataType(), Metadata.empty()))
            .toList();
    return new PathLookup(
        new PathLookup.Target(
            index,
            Stream.concat(
                    Stream.of(index.root()), links.stream().map(link -> link.table().folder()))
                .toList(),
            links.stream().map(link -> link.snapshot().dataVersion()).toList()),
        Seqs.from(output),
        value,
        arguments.condition(value));
  }

  private PathIndex index(SparkSession spark, String text) {
    List<String> parts = CatalogNames.parts(spark, text, ACTION);
    List<String> context = context(spark);
    String catalog = parts.size() > 2 ? parts.get(0) : context.get(0);
    Optional<Warehouse> warehouse = catalog(spark, catalog).flatMap(warehouses);
    Optional<TableName> name =
        CatalogNames.qualify(parts, catalog, context.get(context.size() - 1));
    if (warehouse.isEmpty() || name.isEmpty()) {
      throw SourceError.INVALID_INDEX_NAME.with(ACTION, text).illegalArgument();
    }
    return new PathIndex(warehouse.get(), name.get());
  }

  /** Not through CatalogManager, which is a class in Spark 4.1 and an interface in 4.3. */
  private static Optional<CatalogPlugin> catalog(SparkSession spark, String name) {
    var split = spark.sessionState().analyzer().CatalogAndNamespace().unapply(Seqs.of(name)).get();
    return split._2().isEmpty() ? Optional.of(split._1()) : Optional.empty();
  }

  /** The current catalog and namespace; within a view, those that it was created in. */
  private static List<String> context(SparkSession spark) {
    List<String> context = new ArrayList<>(Seqs.list(AnalysisContext.get().catalogAndNamespace()));
    if (context.isEmpty()) {
      context.add(spark.catalog().currentCatalog());
      String namespace = spark.catalog().currentDatabase();
      if (!namespace.isEmpty()) {
        context.addAll(CatalogNames.parts(spark, namespace, ACTION));
      }
    }
    return context;
  }

  private static Attribute attribute(String name, DataType type, Metadata metadata) {
    return DataTypeUtils.toAttribute(new StructField(name, type, true, metadata));
  }
}
