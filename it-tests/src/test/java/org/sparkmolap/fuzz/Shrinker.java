package org.sparkmolap.fuzz;

import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Cuts down steps whose last shows a fault: first statements, then the query, then rows. */
final class Shrinker {
  private final String symptom;
  private List<Step> history;
  private Step last;

  /** Building a warehouse takes seconds, so only so many are tried. */
  private int replaysLeft;

  Shrinker(List<Step> steps, Verdict fault, int replays) {
    this.symptom = fault.symptom();
    this.history = steps.subList(0, steps.size() - 1);
    this.last = steps.get(steps.size() - 1);
    this.replaysLeft = replays;
  }

  /** A script that shows the fault, with the two answers as comments. */
  String script() {
    // Earlier queries matter only if they filled a cache.
    List<Step> statements = history.stream().filter(step -> !step.isQuery()).toList();
    if (stillFails(statements, last)) {
      history = statements;
    }
    // The query goes first, since it is cheap to try and each table that it names must stay.
    shrinkLast();
    shrinkHistory(Lists::shorter);
    shrinkLast();
    shrinkHistory(Shrinker::withDefaultSettings);
    shrinkHistory(steps -> Lists.varied(steps, Shrinker::simplerStatements));
    try (Trial trial = replay(history)) {
      Verdict verdict = trial.run(last);
      String note = verdict.symptom().equals(symptom) ? "" : "\n-- This run did not show it again.";
      return trial.script() + "\n" + verdict.explanation() + note;
    }
  }

  private void shrinkHistory(Function<List<Step>, Stream<List<Step>>> simpler) {
    history = smallest(history, simpler, steps -> stillFails(steps, last));
  }

  private void shrinkLast() {
    if (!last.isQuery()) {
      last = smallest(last, Shrinker::simplerSteps, step -> stillFails(history, step));
      return;
    }
    // A query changes nothing, so one warehouse serves all its forms.
    try (Trial trial = replay(history)) {
      last = smallest(last, Shrinker::simplerSteps, s -> trial.run(s).symptom().equals(symptom));
    }
  }

  /** After a success it goes on from the same place, and starts over only at the end. */
  private static <T> T smallest(T start, Function<T, Stream<T>> simpler, Predicate<T> fails) {
    T best = start;
    boolean shrunk = true;
    while (shrunk) {
      shrunk = false;
      List<T> candidates = simpler.apply(best).toList();
      for (int next = 0; next < candidates.size(); ) {
        if (fails.test(candidates.get(next))) {
          best = candidates.get(next);
          candidates = simpler.apply(best).toList();
          shrunk = true;
        } else {
          next++;
        }
      }
    }
    return best;
  }

  private boolean stillFails(List<Step> steps, Step failing) {
    if (replaysLeft == 0) {
      return false;
    }
    replaysLeft--;
    try (Trial trial = new Trial()) {
      return steps.stream().allMatch(step -> goesOn(trial.run(step)))
          && trial.run(failing).symptom().equals(symptom);
    }
  }

  private static boolean goesOn(Verdict verdict) {
    return verdict.kind() != Verdict.Kind.FAULT && verdict.kind() != Verdict.Kind.ABANDONED;
  }

  private static Trial replay(List<Step> steps) {
    Trial trial = new Trial();
    steps.forEach(trial::run);
    return trial;
  }

  private static Stream<List<Step>> withDefaultSettings(List<Step> steps) {
    List<Step> plain = steps.stream().map(s -> new Step(s.statement(), Settings.DEFAULTS)).toList();
    return Stream.of(plain).filter(changed -> !changed.equals(steps));
  }

  private static Stream<Step> simplerSteps(Step step) {
    return Stream.concat(
        simplerStatements(step), step.settings().simpler().map(s -> new Step(step.statement(), s)));
  }

  private static Stream<Step> simplerStatements(Step step) {
    return step.statement().simpler().map(statement -> new Step(statement, step.settings()));
  }
}
