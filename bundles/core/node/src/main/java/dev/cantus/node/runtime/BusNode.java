package dev.cantus.node.runtime;

import dev.cantus.can.CanTransport;
import dev.cantus.node.core.Station;

/**
 * This gateway's node on one bus, as a service for the master, the channels and the shell. It has the service property
 * {@value dev.cantus.can.CanTransport#BUS}.
 */
public record BusNode(String bus, CanTransport transport, BusLoop loop, Station station) {}
