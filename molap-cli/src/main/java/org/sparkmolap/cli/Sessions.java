package org.sparkmolap.cli;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.core.config.Configurator;
import org.apache.logging.log4j.core.config.DefaultConfiguration;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.SparkSessionExtensions;
import org.apache.spark.util.Utils;
import org.sparkmolap.MolapCatalog;
import org.sparkmolap.MolapExtensions;
import org.sparkmolap.aggregate.AggregateExtensions;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.join.DestageJoinExtensions;
import org.sparkmolap.partition.HashRing;
import scala.Function1;
import scala.runtime.BoxedUnit;

/** Starts Spark for a command: quietly, and on loopback unless it has a cluster to talk to. */
public final class Sessions {
  /** The name under which commands register the catalog. */
  private static final String CATALOG = "molap";

  /** The master that uses every core of this machine. */
  static final String LOCAL = "local[*]";

  /** A class of each library that executors need. In a release they are all in one jar. */
  private static final List<Class<?>> LIBRARIES =
      List.of(
          MolapCatalog.class,
          AggregateExtensions.class,
          DestageJoinExtensions.class,
          Seqs.class,
          HashRing.class);

  private Sessions() {}

  /** Settings for a context. System properties named {@code spark.*} take precedence. */
  public static SparkConf conf(String master) {
    SparkConf conf =
        new SparkConf()
            .setMaster(master)
            .setIfMissing("spark.app.name", "molap")
            .setIfMissing("spark.ui.enabled", "false")
            // Otherwise Spark makes this folder wherever the command is run.
            .setIfMissing("spark.sql.warehouse.dir", System.getProperty("java.io.tmpdir"));
    if (master.startsWith("local")) {
      conf.setIfMissing("spark.driver.host", "127.0.0.1");
      conf.setIfMissing("spark.driver.bindAddress", "127.0.0.1");
    }
    return conf;
  }

  /**
   * The same with a user's own settings, and with our jars if there are executors to send them to.
   */
  static SparkConf conf(String master, Map<String, String> settings) {
    SparkConf conf = conf(master);
    settings.forEach(conf::set);
    if (Utils.isLocalMaster(conf)) {
      return conf;
    }
    // A jar that is added once the context runs does not reach the tasks of a SQL session.
    Stream<String> ours =
        LIBRARIES.stream()
            .map(type -> type.getProtectionDomain().getCodeSource().getLocation().toString());
    return conf.setJars(
        Stream.concat(ours, Seqs.stream(Utils.getUserJars(conf)))
            .distinct()
            .toArray(String[]::new));
  }

  /** Sends Spark's log nowhere, unless the system property {@code molap.log} names a level. */
  public static void quietLog() {
    Configurator.reconfigure(new DefaultConfiguration());
    Configurator.setRootLevel(Level.toLevel(System.getProperty("molap.log"), Level.OFF));
  }

  /** A new session of unchanged Spark. */
  public static SparkSession stock(SparkContext context) {
    return SparkSession.builder().sparkContext(context).create();
  }

  /** A new session with the extension, whose current catalog is the warehouse. */
  public static SparkSession molap(SparkContext context, String warehouse) {
    return builder(context, warehouse).create();
  }

  /** The same for a command, which may read the tables of other formats too. */
  public static SparkSession ofCommand(SparkContext context, String warehouse) {
    return OtherFormats.addTo(builder(context, warehouse), context.getConf()).create();
  }

  /** Another library's extension, by the name of its class. */
  @SuppressWarnings("unchecked") // Every extension of Spark's is such a function.
  public static Function1<SparkSessionExtensions, BoxedUnit> extension(String name) {
    try {
      return (Function1<SparkSessionExtensions, BoxedUnit>)
          Class.forName(name).asSubclass(Function1.class).getConstructor().newInstance();
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("Cannot load " + name, e);
    }
  }

  public static SparkSession.Builder builder(SparkContext context, String warehouse) {
    return SparkSession.builder()
        .sparkContext(context)
        .withExtensions(new MolapExtensions())
        .config("spark.sql.catalog." + CATALOG, MolapCatalog.class.getName())
        .config("spark.sql.catalog." + CATALOG + ".warehouse", warehouse)
        .config("spark.sql.defaultCatalog", CATALOG);
  }
}
