package org.sparkmolap.write;

import java.util.Arrays;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.rdd.ShuffledRDD;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.execution.UnsafeRowSerializer;

/**
 * Moves batches of rows to the tasks that their keys number. Each travels as if it were one row,
 * because Spark SQL's serializer copies a row's bytes as they are and keeps no reference to them.
 */
final class BatchShuffle {
  private BatchShuffle() {}

  static JavaRDD<UnsafeRow> of(JavaPairRDD<Integer, byte[]> batches, int tasks, int fields) {
    JavaPairRDD<Integer, UnsafeRow> parcels =
        batches.mapValues(batch -> parcel(BytePlanes.pack(batch, fields)));
    return new ShuffledRDD<Integer, UnsafeRow, UnsafeRow>(
            parcels.rdd(),
            new HashPartitioner(tasks),
            parcels.kClassTag(),
            parcels.vClassTag(),
            parcels.vClassTag())
        .setSerializer(new UnsafeRowSerializer(0, null))
        .toJavaRDD()
        .flatMap(pair -> RowBuffer.rows(BytePlanes.unpack(contents(pair._2()), fields), fields));
  }

  /** A row's length must be a multiple of eight. The last byte tells how many were added. */
  private static UnsafeRow parcel(byte[] batch) {
    int padding = Long.BYTES - batch.length % Long.BYTES;
    byte[] padded = Arrays.copyOf(batch, batch.length + padding);
    padded[padded.length - 1] = (byte) padding;
    UnsafeRow parcel = new UnsafeRow(0);
    parcel.pointTo(padded, padded.length);
    return parcel;
  }

  private static byte[] contents(UnsafeRow parcel) {
    byte[] padded = parcel.getBytes();
    return Arrays.copyOf(padded, padded.length - padded[padded.length - 1]);
  }
}
