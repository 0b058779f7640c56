/** The test for authors of scheduling policies, who extend {@link dev.cantus.policy.contract.PolicyContract}. */
@NullMarked
package dev.cantus.policy.contract;

import org.jspecify.annotations.NullMarked;
