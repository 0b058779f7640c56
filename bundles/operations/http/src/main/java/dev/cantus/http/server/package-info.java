/** The gateway's HTTP server: it sets up Felix's Jetty, decides who may ask, and hands each request to its route. */
@NullMarked
package dev.cantus.http.server;

import org.jspecify.annotations.NullMarked;
