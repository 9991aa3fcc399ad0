package org.sparkmolap.table.log;

import org.jspecify.annotations.Nullable;

/**
 * One entry of a {@link CommitLog}.
 *
 * @param version counts from 1, with no gaps
 * @param id random, so that it tells apart commits that raced for one version
 * @param timestampMillis rises strictly along the log
 */
public record Commit<T>(
    long version, String id, @Nullable String parentId, long timestampMillis, T state) {}
