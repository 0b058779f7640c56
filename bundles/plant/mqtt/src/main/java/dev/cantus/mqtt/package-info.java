/** Channels that span gateways: carries chosen subjects between a bus and an MQTT 5 broker. */
@NullMarked
package dev.cantus.mqtt;

import org.jspecify.annotations.NullMarked;
