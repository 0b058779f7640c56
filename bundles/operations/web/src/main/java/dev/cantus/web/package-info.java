/** The web console: one page, and the JSON API that it lives on. */
@NullMarked
package dev.cantus.web;

import org.jspecify.annotations.NullMarked;
