package org.sparkmolap.join.filter;

/** A plan node that reads rows, and can leave out those that key filters reject. */
public interface FilteredScan {
  Inbox inbox();
}
