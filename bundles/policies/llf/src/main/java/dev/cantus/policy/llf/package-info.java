/** Least laxity first. */
@NullMarked
package dev.cantus.policy.llf;

import org.jspecify.annotations.NullMarked;
