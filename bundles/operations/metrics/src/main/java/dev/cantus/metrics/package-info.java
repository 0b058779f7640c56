/** What a monitoring system asks of a gateway: its metrics, in Prometheus's text format, and its health. */
@NullMarked
package dev.cantus.metrics;

import org.jspecify.annotations.NullMarked;
