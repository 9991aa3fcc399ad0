package org.sparkmolap.mirror.source;

import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.paths.SparkPath;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.AttributeReference;
import org.apache.spark.sql.catalyst.expressions.BasePredicate;
import org.apache.spark.sql.catalyst.expressions.BoundReference;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.Predicate;
import org.apache.spark.sql.execution.datasources.FileIndex;
import org.apache.spark.sql.execution.datasources.FileStatusWithMetadata;
import org.apache.spark.sql.execution.datasources.PartitionDirectory;
import org.apache.spark.sql.types.StructType;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.table.Names;
import scala.PartialFunction;
import scala.collection.immutable.Seq;

/** Some files of a listing, which is never made again. */
record ChosenFiles(
    Seq<Path> rootPaths, StructType partitionSchema, List<PartitionDirectory> partitions)
    implements FileIndex {
  /** Spark does not apply the partitions' filters again. */
  @Override
  public Seq<PartitionDirectory> listFiles(
      Seq<Expression> partitionFilters, Seq<Expression> dataFilters) {
    Expression bound =
        Seqs.stream(partitionFilters)
            .reduce(And::new)
            .orElse(Literal.TrueLiteral())
            .transformUp(
                PartialFunction.fromFunction(
                    node ->
                        node instanceof AttributeReference column
                            ? new BoundReference(position(column.name()), column.dataType(), true)
                            : node));
    BasePredicate passes = Predicate.createInterpreted(bound);
    passes.initialize(0);
    return Seqs.from(
        partitions.stream().filter(partition -> passes.eval(partition.values())).toList());
  }

  @Override
  public String[] inputFiles() {
    return files()
        .map(file -> SparkPath.fromPath(file.getPath()).urlEncoded())
        .toArray(String[]::new);
  }

  @Override
  public void refresh() {}

  @Override
  public long sizeInBytes() {
    return files().mapToLong(FileStatusWithMetadata::getLen).sum();
  }

  private int position(String column) {
    return partitionSchema.getFieldIndex(column).isDefined()
        ? partitionSchema.fieldIndex(column)
        : partitionSchema.indexWhere(field -> Names.same(field.name(), column), 0);
  }

  private Stream<FileStatusWithMetadata> files() {
    return partitions.stream().flatMap(partition -> Seqs.stream(partition.files()));
  }
}
