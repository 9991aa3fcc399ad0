package org.sparkmolap.cli;

import java.io.PrintWriter;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.core.LogEvent;
import org.apache.logging.log4j.core.Logger;
import org.apache.logging.log4j.core.appender.AbstractAppender;
import org.apache.logging.log4j.core.config.Configurator;
import org.apache.logging.log4j.core.config.Property;

/** Prints what molap itself logs as a warning, such as a dropped key, while Spark's log is off. */
final class ProductWarnings extends AbstractAppender implements AutoCloseable {
  private static final String PRODUCT = "org.sparkmolap";

  private final PrintWriter err;

  private ProductWarnings(PrintWriter err) {
    super("molap", null, null, true, Property.EMPTY_ARRAY);
    this.err = err;
  }

  static ProductWarnings printTo(PrintWriter err) {
    ProductWarnings warnings = new ProductWarnings(err);
    warnings.start();
    if (!logger().isWarnEnabled()) {
      Configurator.setLevel(PRODUCT, Level.WARN);
      logger().addAppender(warnings);
      logger().setAdditive(false);
    }
    return warnings;
  }

  @Override
  public void append(LogEvent event) {
    err.println("Warning: " + Printable.line(event.getMessage().getFormattedMessage()));
    err.flush();
  }

  @Override
  public void close() {
    if (logger().getAppenders().containsValue(this)) {
      logger().removeAppender(this);
      logger().setAdditive(true);
      Configurator.setLevel(PRODUCT, (Level) null);
    }
  }

  private static Logger logger() {
    return (Logger) LogManager.getLogger(PRODUCT);
  }
}
