/**
 * The destaging join inside one task. Internal; public only where generated code calls it.
 *
 * <p>It knows nothing of plans or types. A row is an {@code UnsafeRow} with a 64-bit <em>word</em>
 * that stands for its key: rows with equal keys have equal words. Where the reverse does not hold,
 * the caller's condition compares the keys. Start reading at {@link
 * org.sparkmolap.join.runtime.DestagingJoin}.
 */
package org.sparkmolap.join.runtime;
