package dev.cantus.mqtt;

import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.AttributeType;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;

/** The configuration of one bridge. Lists have commas, and a relative path starts at the home. */
@ObjectClassDefinition(name = "Cantus MQTT bridge", description = "Carries chosen subjects between a bus and a broker")
public @interface BridgeConfig {
    String PID = "dev.cantus.mqtt";

    @AttributeDefinition(description = "The bus, as its transport names it")
    String bus() default "can0";

    @AttributeDefinition(description = "The broker, as tcp://HOST:PORT, or ssl://HOST:PORT for TLS")
    String broker() default "tcp://127.0.0.1:1883";

    @AttributeDefinition(
            required = false,
            description = "The client's name at the broker. Default: a new one at each start.")
    String client$_$id() default "";

    @AttributeDefinition(description = "The version of MQTT: 5, 3.1.1, or auto for 5 unless the broker lacks it")
    String version() default "auto";

    @AttributeDefinition(required = false, description = "The user's name at the broker")
    String username() default "";

    @AttributeDefinition(required = false, type = AttributeType.PASSWORD, description = "That user's password")
    String password() default "";

    @AttributeDefinition(
            required = false,
            description = "A PEM file with the certificates to trust. Default: the JVM's.")
    String ca$_$file() default "";

    @AttributeDefinition(required = false, description = "A PKCS #12 file with the gateway's own certificate and key")
    String keystore() default "";

    @AttributeDefinition(required = false, type = AttributeType.PASSWORD, description = "The password of that file")
    String keystore$_$password() default "";

    @AttributeDefinition(description = "What each topic starts with, before the subject")
    String prefix() default "cantus";

    @AttributeDefinition(required = false, description = "The subjects that go up, as their bytes")
    String up() default "";

    @AttributeDefinition(
            required = false,
            description = "Patterns of further subjects that go up as their bytes, such as tank/**")
    String up$_$match() default "";

    @AttributeDefinition(required = false, description = "The subjects, or patterns, that go up as values in JSON")
    String up$_$values() default "";

    @AttributeDefinition(required = false, description = "The devices' messages that go up, as signals in JSON")
    String up$_$signals() default "";

    @AttributeDefinition(
            required = false,
            description = "The subjects that may come down, each as SUBJECT srt|nrt BYTES")
    String down() default "";

    @AttributeDefinition(required = false, description = "The subjects that may come down as values in JSON")
    String down$_$values() default "";

    @AttributeDefinition(required = false, description = "The devices' messages that may come down, as signals in JSON")
    String down$_$signals() default "";

    @AttributeDefinition(
            min = "1",
            max = "10000",
            description = "How many events of each subject may come down in a second")
    int down$_$rate() default 20;

    @AttributeDefinition(description = "The deadline on the bus of a soft event that has come down")
    String down$_$deadline() default "100ms";

    @AttributeDefinition(
            required = false,
            description = "The expiry of events that go up and have none. Default: never.")
    String expiry() default "";

    @AttributeDefinition(min = "1", max = "1000000", description = "How many events may wait for the broker")
    int backlog() default 10_000;
}
