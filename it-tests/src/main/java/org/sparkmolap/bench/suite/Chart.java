package org.sparkmolap.bench.suite;

import java.util.Collection;
import java.util.Locale;
import java.util.Map;
import org.sparkmolap.bench.suite.EngineSession.Run;
import org.sparkmolap.cli.TextTable;

/** Draws the engines' times as SVG: a bar for each total, and below them a group for each query. */
final class Chart {
  private static final int WIDTH = 880;
  private static final int LEFT = 70;
  private static final int PLOT_WIDTH = WIDTH - LEFT - 20;
  private static final int TOTALS_TOP = 44;
  private static final int TOTAL_HEIGHT = 26;
  private static final int QUERIES_HEIGHT = 220;

  private final StringBuilder svg = new StringBuilder();
  private final Map<Engine, EngineResults> results;

  private Chart(Map<Engine, EngineResults> results) {
    this.results = results;
  }

  static String draw(String title, Collection<String> queries, Map<Engine, EngineResults> results) {
    Chart chart = new Chart(results);
    int baseline = TOTALS_TOP + TOTAL_HEIGHT * results.size() + 30 + QUERIES_HEIGHT;
    chart.add(
        "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' font-family='sans-serif'"
                .formatted(WIDTH, baseline + 30)
            + " font-size='12' fill='#212529'>");
    chart.bar(0, 0, WIDTH, baseline + 30, "white");
    chart.add("<text x='%d' y='26' font-size='15'>%s</text>".formatted(LEFT, title));
    chart.totals();
    chart.queries(queries, baseline);
    chart.add("</svg>");
    return chart.svg.toString();
  }

  private void totals() {
    double longest = results.values().stream().mapToDouble(EngineResults::seconds).max().orElse(1);
    int y = TOTALS_TOP;
    for (Map.Entry<Engine, EngineResults> entry : results.entrySet()) {
      double seconds = entry.getValue().seconds();
      double length = (PLOT_WIDTH - 70) * seconds / longest;
      text(LEFT - 8, y + 14, "end", entry.getKey().title);
      bar(LEFT, y, length, TOTAL_HEIGHT - 6, entry.getKey().colour);
      text(LEFT + length + 6, y + 14, "start", TextTable.seconds(seconds));
      y += TOTAL_HEIGHT;
    }
  }

  private void queries(Collection<String> queries, int baseline) {
    double longest =
        results.values().stream()
            .flatMap(engine -> engine.runs().values().stream())
            .mapToDouble(run -> run.measurement().seconds())
            .max()
            .orElse(1);
    double scale = QUERIES_HEIGHT / longest;
    double step = gridStep(longest);
    for (int line = 0; line * step <= longest; line++) {
      double y = baseline - line * step * scale;
      bar(LEFT, y, PLOT_WIDTH, 1, "#dee2e6");
      text(LEFT - 8, y + 4, "end", TextTable.seconds(line * step));
    }
    double group = (double) PLOT_WIDTH / queries.size();
    double width = group / (results.size() + 1);
    double left = LEFT;
    for (String query : queries) {
      double x = left + width / 2;
      for (Map.Entry<Engine, EngineResults> entry : results.entrySet()) {
        Run run = entry.getValue().runs().get(query);
        double height = run == null ? 0 : run.measurement().seconds() * scale;
        bar(x, baseline - height, width, height, entry.getKey().colour);
        x += width;
      }
      text(left + group / 2, baseline + 16, "middle", query);
      left += group;
    }
  }

  /** One, two or five times a power of ten, so that the axis has two to five steps. */
  private static double gridStep(double longest) {
    double power = Math.pow(10, Math.floor(Math.log10(longest)));
    double leading = longest / power;
    if (leading < 2) {
      return power / 2;
    }
    return leading < 5 ? power : 2 * power;
  }

  private void bar(double x, double y, double width, double height, String colour) {
    add(
        String.format(
            Locale.ROOT,
            "<rect x='%.1f' y='%.1f' width='%.1f' height='%.1f' fill='%s'/>",
            x,
            y,
            width,
            height,
            colour));
  }

  private void text(double x, double y, String anchor, String text) {
    add(
        String.format(
            Locale.ROOT, "<text x='%.1f' y='%.1f' text-anchor='%s'>%s</text>", x, y, anchor, text));
  }

  private void add(String element) {
    svg.append(element).append('\n');
  }
}
