/** Sessions with a broker in either version of MQTT, and the events and topics that cross them. */
@NullMarked
package dev.cantus.mqtt.broker;

import org.jspecify.annotations.NullMarked;
