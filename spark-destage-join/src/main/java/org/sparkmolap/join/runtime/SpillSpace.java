package org.sparkmolap.join.runtime;

import java.io.File;
import java.util.function.Supplier;
import org.apache.spark.SparkConf;
import org.apache.spark.serializer.SerializerManager;
import org.apache.spark.storage.TempLocalBlockId;
import scala.Tuple2;

/**
 * Where and how a join spills.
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
    Runnable checkCancelled) {}
