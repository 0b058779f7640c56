<?xml version="1.0" encoding="UTF-8"?>
<!-- Read when the gateway starts. The launcher sets the cantus.* properties. -->
<configuration>
  <!-- Only a real entry starts a line: control characters become '?', and a stack trace is indented. -->
  <variable name="entry" value="%-5level %replace(%logger{0}: %msg){'[\p{Cc}\u2028\u2029]','?'}%n"/>
  <variable name="trace" value="%replace(%replace(%ex){'[\p{Cc}\u2028\u2029&amp;&amp;[^\n\t]]','?'}){'(?m)^(?=.)','    '}%nopex"/>

  <appender name="file" class="ch.qos.logback.core.rolling.RollingFileAppender">
    <file>${cantus.data}/log/cantus.log</file>
    <rollingPolicy class="ch.qos.logback.core.rolling.FixedWindowRollingPolicy">
      <fileNamePattern>${cantus.data}/log/cantus.%i.log</fileNamePattern>
      <maxIndex>4</maxIndex>
    </rollingPolicy>
    <triggeringPolicy class="ch.qos.logback.core.rolling.SizeBasedTriggeringPolicy">
      <maxFileSize>5MB</maxFileSize>
    </triggeringPolicy>
    <encoder>
      <charset>UTF-8</charset>
      <pattern>%d{yyyy-MM-dd'T'HH:mm:ss.SSSXXX} ${entry}${trace}</pattern>
    </encoder>
  </appender>

  <appender name="terminal" class="ch.qos.logback.core.ConsoleAppender">
    <target>System.err</target>
    <encoder>
      <pattern>%d{HH:mm:ss.SSS} ${entry}${trace}</pattern>
    </encoder>
  </appender>

  <!-- Written from a thread of its own: on a ctl command's thread, System.err is the client's. -->
  <appender name="stderr" class="ch.qos.logback.classic.AsyncAppender">
    <filter class="ch.qos.logback.classic.filter.ThresholdFilter">
      <level>${cantus.log.stderr}</level>
    </filter>
    <discardingThreshold>0</discardingThreshold>
    <appender-ref ref="terminal"/>
  </appender>

  <appender name="stderr-examples" class="ch.qos.logback.classic.AsyncAppender">
    <filter class="ch.qos.logback.classic.filter.ThresholdFilter">
      <level>${cantus.log.stderr.examples}</level>
    </filter>
    <discardingThreshold>0</discardingThreshold>
    <appender-ref ref="terminal"/>
  </appender>

  <logger name="dev.cantus.example" additivity="false">
    <appender-ref ref="file"/>
    <appender-ref ref="stderr-examples"/>
  </logger>
  <logger name="org.apache.felix" level="WARN"/>
  <logger name="org.apache.felix.http" level="ERROR"/>
  <logger name="org.eclipse.jetty" level="WARN"/>
  <logger name="org.ops4j" level="WARN"/>

  <root level="INFO">
    <appender-ref ref="file"/>
    <appender-ref ref="stderr"/>
  </root>
</configuration>
