/** An example of a user's policy. */
@NullMarked
package dev.cantus.policy.example;

import org.jspecify.annotations.NullMarked;
