/** Deployment as a transaction: an update counts once it runs, and otherwise the version before comes back. Start at
 * {@link dev.cantus.cli.deploy.Deployer}. */
@NullMarked
package dev.cantus.cli.deploy;

import org.jspecify.annotations.NullMarked;
