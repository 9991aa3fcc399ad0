package org.sparkmolap.table.storage;

import java.io.Serializable;
import org.apache.hadoop.fs.Path;
import org.apache.spark.SparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.util.SerializableConfiguration;

/** A {@link Location} on its way to tasks. */
public record SentLocation(Path path, Broadcast<SerializableConfiguration> conf)
    implements Serializable {
  public static SentLocation of(SparkContext context, Location location) {
    return new SentLocation(
        location.path(), HadoopConfigurations.broadcast(context, location.storage().conf()));
  }

  public Location open() {
    return new Location(Storage.of(path, conf.value().value()), path);
  }
}
