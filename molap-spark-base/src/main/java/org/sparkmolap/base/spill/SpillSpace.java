package org.sparkmolap.base.spill;

import java.io.File;
import java.util.function.Supplier;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkEnv;
import org.apache.spark.TaskContext;
import org.apache.spark.serializer.SerializerManager;
import org.apache.spark.storage.TempLocalBlockId;
import scala.Tuple2;

/**
 * Where and how a task spills.
 *
 * @param newFile names a file that does not exist yet
 * @param streams compresses and encrypts as Spark's settings say
 * @param conf those settings
 * @param checkCancelled throws if the task has been cancelled
 */
public record SpillSpace(
    Supplier<Tuple2<TempLocalBlockId, File>> newFile,
    SerializerManager streams,
    SparkConf conf,
    Runnable checkCancelled) {
  /** The local folders and the settings of the executor that runs the task. */
  public static SpillSpace of(TaskContext task) {
    SparkEnv env = SparkEnv.get();
    return new SpillSpace(
        env.blockManager().diskBlockManager()::createTempLocalBlock,
        env.serializerManager(),
        env.conf(),
        task::killTaskIfInterrupted);
  }
}
