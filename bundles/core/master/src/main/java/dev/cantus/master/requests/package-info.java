/** Carries out what nodes and the operator ask for, and reclaims the streams of publishers that have gone. */
@NullMarked
package dev.cantus.master.requests;

import org.jspecify.annotations.NullMarked;
