/**
 * What javac needs to extend Spark's Scala tree nodes. Internal.
 *
 * <p>Spark copies nodes by reflection, so every subclass of these bases must
 *
 * <ul>
 *   <li>be public, with exactly one public constructor that takes its {@code arguments()} in order
 *       and then its children;
 *   <li>hold expressions directly or in a Scala {@code Seq} or {@code Option}. Spark does not look
 *       into Java collections or records when it rewrites or canonicalizes expressions;
 *   <li>have arguments with a structural {@code equals}, or exchanges above it are not reused.
 * </ul>
 */
package org.sparkmolap.base.plan;
