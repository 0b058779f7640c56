package dev.cantus.transport.socketcand;

/**
 * What a server lets its clients do.
 *
 * @param sharePercent how much of a bus's time each tool may take
 * @param gateways whether other gateways may join a bus as nodes, which only the wire then limits
 */
record ClientPermissions(int maxClients, int sharePercent, boolean gateways, boolean listenOnly) {}
