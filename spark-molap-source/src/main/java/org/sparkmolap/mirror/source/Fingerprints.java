package org.sparkmolap.mirror.source;

import com.google.common.hash.HashCode;
import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import java.util.List;

/** Hashes lists of facts. The results are stored, so the function never changes. */
public final class Fingerprints {
  private Fingerprints() {}

  public static String text(List<?> facts) {
    return hash(facts).toString().substring(0, 32);
  }

  static long number(List<?> facts) {
    return hash(facts).asLong();
  }

  private static HashCode hash(List<?> facts) {
    Hasher hasher = Hashing.sha256().newHasher();
    facts.stream()
        .map(String::valueOf)
        .forEach(fact -> hasher.putInt(fact.length()).putUnencodedChars(fact));
    return hasher.hash();
  }
}
