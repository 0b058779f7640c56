package dev.cantus.master.runtime;

import dev.cantus.master.Master;
import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;

/** The configuration of one master. Times have a unit, as in {@code 10ms}. */
@ObjectClassDefinition(name = "Cantus master", description = "Makes this gateway the master of a bus")
public @interface MasterConfig {
    String PID = "dev.cantus.master";

    @AttributeDefinition(description = "The bus, as its transport names it")
    String bus() default "can0";

    @AttributeDefinition(description = "The elementary cycle. Periods and their deadlines are whole numbers of it.")
    String cycle() default "10ms";

    @AttributeDefinition(
            required = false,
            description =
                    "The most that periodic frames may take of a cycle. Default: all that leaves room for the other traffic.")
    String hard$_$window() default "";

    @AttributeDefinition(description = "The budget for how late any node's host may wake")
    String host$_$latency() default "200us";

    @AttributeDefinition(min = "0", max = "255", description = "The retransmissions reserved in each window")
    int errors$_$per$_$cycle() default 0;

    @AttributeDefinition(description = "The name of the scheduling policy")
    String policy() default "edf";

    @AttributeDefinition(min = "1", max = "128", description = "How many cycles are planned at a time")
    int plan$_$length() default Master.DEFAULT_PLAN_CYCLES;

    @AttributeDefinition(
            description =
                    "For how long a publisher may be overdue before its bandwidth is reclaimed: from 2s, or never")
    String reclaim$_$after() default "30s";

    @AttributeDefinition(
            min = "1",
            max = "4",
            description = "How many gateways are masters of this bus. It is the same on each.")
    int masters() default 1;

    @AttributeDefinition(
            min = "0",
            max = "3",
            description = "This master's turn to take over, from 0. Each has its own.")
    int rank() default 0;

    @AttributeDefinition(
            description = "Plans every cycle twice, and gives way to a backup if the two differ or one is late")
    boolean fail$_$silent() default false;

    @AttributeDefinition(
            description = "Leads the bus only while it is virtual, and so never sends a trigger on a real one")
    boolean virtual$_$only() default false;
}
