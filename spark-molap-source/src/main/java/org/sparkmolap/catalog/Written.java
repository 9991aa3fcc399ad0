package org.sparkmolap.catalog;

import org.apache.spark.sql.SQLContext;
import org.apache.spark.sql.sources.BaseRelation;
import org.apache.spark.sql.types.StructType;

/** What a {@code CreatableRelationProvider} must return. Nothing reads it. */
final class Written extends BaseRelation {
  private final SQLContext context;
  private final StructType schema;

  Written(SQLContext context, StructType schema) {
    this.context = context;
    this.schema = schema;
  }

  @Override
  public SQLContext sqlContext() {
    return context;
  }

  @Override
  public StructType schema() {
    return schema;
  }
}
