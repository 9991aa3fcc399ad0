package org.sparkmolap.feed;

import java.util.Locale;

/** What a commit did to a row, in Delta's words. */
enum ChangeType {
  INSERT,
  DELETE,
  UPDATE_PREIMAGE,
  UPDATE_POSTIMAGE;

  String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
