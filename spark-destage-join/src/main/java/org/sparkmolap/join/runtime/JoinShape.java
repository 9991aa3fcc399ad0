package org.sparkmolap.join.runtime;

import java.io.Serializable;

/**
 * What a join returns, said in a way that treats both sides alike, so that they can be swapped.
 *
 * @param returnsPairs whether each matching pair is a row of the result
 * @param probeFields the number of fields in a probe row
 * @param buildFields the number of fields in a build row
 */
public record JoinShape(
    boolean returnsPairs,
    RowRetention probeFate,
    RowRetention buildFate,
    int probeFields,
    int buildFields)
    implements Serializable {}
