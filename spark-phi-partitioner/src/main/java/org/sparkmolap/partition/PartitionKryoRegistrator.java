package org.sparkmolap.partition;

import com.esotericsoftware.kryo.Kryo;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.sql.Date;
import java.sql.Timestamp;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.List;
import org.apache.spark.serializer.KryoRegistrator;

/**
 * Registers the keys of this library's partitioners, and the values that they commonly hold. Name
 * it in {@code spark.kryo.registrator} when {@code spark.kryo.registrationRequired} is on.
 */
public final class PartitionKryoRegistrator implements KryoRegistrator {
  private static final List<Class<?>> CLASSES =
      List.of(
          Point.class,
          Point[].class,
          Object[].class,
          BigDecimal.class,
          BigInteger.class,
          Date.class,
          Timestamp.class,
          Instant.class,
          LocalDate.class,
          LocalDateTime.class);

  @Override
  public void registerClasses(Kryo kryo) {
    CLASSES.forEach(kryo::register);
  }
}
