package org.sparkmolap.table.storage;

import java.io.Serializable;
import java.nio.ByteBuffer;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.SparkEnv;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.function.Function;
import org.apache.spark.network.util.JavaUtils;
import org.apache.spark.serializer.SerializerInstance;
import scala.reflect.ClassTag;

/** Brings one value from each task to the driver as bytes, which even strict Kryo lets through. */
public final class TaskResults {
  private TaskResults() {}

  public static <I, R extends Serializable> List<R> collect(
      JavaRDD<I> input, Function<Iterator<I>, R> task) {
    return input
        .mapPartitions(partition -> List.of(encode(task.call(partition))).iterator())
        .collect()
        .stream()
        .map(TaskResults::<R>decode)
        .toList();
  }

  public static byte[] encode(Object value) {
    return JavaUtils.bufferToArray(serializer().serialize(value, ClassTag.AnyRef()));
  }

  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"}) // The bytes came from an R.
  public static <R> R decode(byte[] bytes) {
    ClassLoader loader = TaskResults.class.getClassLoader();
    return (R) serializer().deserialize(ByteBuffer.wrap(bytes), loader, ClassTag.AnyRef());
  }

  private static SerializerInstance serializer() {
    return SparkEnv.get().closureSerializer().newInstance();
  }
}
