/** The plan nodes that run bucket by bucket, and the strategy that plans them. Internal. */
package org.sparkmolap.phi.exec;
