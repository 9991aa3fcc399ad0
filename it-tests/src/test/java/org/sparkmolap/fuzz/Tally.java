package org.sparkmolap.fuzz;

import static java.util.stream.Collectors.joining;
import static scala.jdk.javaapi.CollectionConverters.asJava;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.datasources.v2.BatchScanExec;
import org.sparkmolap.fuzz.Verdict.Kind;
import org.sparkmolap.testing.Plans;

/** Counts how steps went, and in how many of the agreeing queries each of our operators ran. */
final class Tally {
  static final String AGREED = "queries that agree";
  static final String NOT_EMPTY = "  with rows";
  static final String OURS = "  with a layout, a cube or our operators (a plain scan is none)";
  static final String LAYOUT = "  with a layout";
  static final String CUBE = "  with a cube";
  static final String UNDECIDED = "queries undecided";

  private static final List<String> HEADLINES =
      List.of(AGREED, NOT_EMPTY, OURS, LAYOUT, CUBE, UNDECIDED);
  private static final List<String> METRICS =
      List.of("packetsDestaged", "blocksJoined", "batchedRows", "containersSkipped");

  private final Map<String, Long> counts = new TreeMap<>();

  void add(Step step, Verdict verdict) {
    if (verdict.kind() == Kind.FAULT) {
      count(verdict.symptom());
    } else if (!step.isQuery()) {
      count("statement " + step.statement().getClass().getSimpleName() + " " + verdict.kind());
    } else if (verdict.stock().orElseThrow() instanceof Answer.Thrown thrown) {
      count(verdict.kind() == Kind.SAME_ERROR ? AGREED : UNDECIDED);
      count("error " + verdict.kind() + " " + thrown.condition());
    } else if (verdict.molap() instanceof Answer.Returned returned) {
      addAgreed(returned);
    }
  }

  long get(String what) {
    return counts.getOrDefault(what, 0L);
  }

  @Override
  public String toString() {
    return Stream.concat(HEADLINES.stream(), counts.keySet().stream())
        .distinct()
        .map(what -> "%7d %s".formatted(get(what), what))
        .collect(joining("\n"));
  }

  private void addAgreed(Answer.Returned answer) {
    Set<String> operators = new TreeSet<>();
    Plans.nodesAndSubqueries(answer.plan()).flatMap(Tally::ours).forEach(operators::add);
    operators.forEach(name -> count("operator " + name));
    METRICS.stream()
        .filter(metric -> Plans.metric(answer.plan(), metric) > 0)
        .forEach(metric -> count("metric " + metric));
    operators.remove("MolapScan");
    count(AGREED);
    countIf(!answer.rows().isEmpty(), NOT_EMPTY);
    countIf(!operators.isEmpty(), OURS);
    countIf(operators.contains("MolapBucketScan"), LAYOUT);
    countIf(operators.contains("MolapCube"), CUBE);
  }

  /** Ours are known by their package, so a new operator is counted with no change here. */
  private static Stream<String> ours(SparkPlan node) {
    if (node instanceof BatchScanExec scan && isOurs(scan.scan())) {
      boolean cube = scan.simpleString(100).contains("MolapCube");
      return Stream.of(cube ? "MolapCube" : scan.scan().description().replaceFirst("(?s) .*", ""));
    }
    Stream<String> expressions = asJava(node.expressions()).stream().flatMap(Tally::ours);
    return isOurs(node)
        ? Stream.concat(Stream.of(node.nodeName().replaceFirst("\\(.*", "")), expressions)
        : expressions;
  }

  private static Stream<String> ours(Expression expression) {
    return isOurs(expression)
        ? Stream.of(expression.getClass().getSimpleName())
        : asJava(expression.children()).stream().flatMap(Tally::ours);
  }

  private static boolean isOurs(Object part) {
    return part.getClass().getName().startsWith("org.sparkmolap.");
  }

  private void countIf(boolean condition, String what) {
    if (condition) {
      count(what);
    }
  }

  private void count(String what) {
    counts.merge(what, 1L, Long::sum);
  }
}
