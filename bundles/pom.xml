<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.cantus</groupId>
    <artifactId>cantus</artifactId>
    <version>1.1.0</version>
  </parent>

  <artifactId>cantus-bundles</artifactId>
  <packaging>pom</packaging>
  <description>What every bundle shares: the OSGi annotations, and bnd to turn them into manifests and descriptors</description>

  <modules>
    <module>api</module>
    <module>core/can</module>
    <module>core/channels</module>
    <module>core/master</module>
    <module>core/masterless</module>
    <module>core/node</module>
    <module>core/protocol</module>
    <module>core/scheduling</module>
    <module>core/supervision</module>
    <module>core/support</module>
    <module>operations/console</module>
    <module>operations/http</module>
    <module>operations/management</module>
    <module>operations/metrics</module>
    <module>operations/shell</module>
    <module>operations/web</module>
    <module>plant/devices</module>
    <module>plant/mqtt</module>
    <module>plant/network</module>
    <module>policies/contract</module>
    <module>policies/dm</module>
    <module>policies/edf</module>
    <module>policies/llf</module>
    <module>policies/rm</module>
    <module>tools/benchmarks/command</module>
    <module>tools/benchmarks/probes</module>
    <module>tools/simulator</module>
    <module>tools/testkit</module>
    <module>transports/redundant</module>
    <module>transports/slcan</module>
    <module>transports/socketcan</module>
    <module>transports/socketcand</module>
    <module>transports/virtual</module>
  </modules>

  <dependencies>
    <dependency>
      <groupId>org.osgi</groupId>
      <artifactId>osgi.core</artifactId>
      <version>8.0.0</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.osgi</groupId>
      <artifactId>osgi.annotation</artifactId>
      <version>8.1.0</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.osgi</groupId>
      <artifactId>org.osgi.service.component.annotations</artifactId>
      <version>1.5.1</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.osgi</groupId>
      <artifactId>org.osgi.service.metatype.annotations</artifactId>
      <version>1.4.1</version>
      <scope>provided</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <groupId>biz.aQute.bnd</groupId>
        <artifactId>bnd-maven-plugin</artifactId>
        <version>${bnd.version}</version>
        <extensions>true</extensions>
        <configuration>
          <bnd><![CDATA[
            Bundle-SymbolicName: dev.${replacestring;${project.artifactId};-;.}
            Import-Package: !org.jspecify.*, *
            -noimportjava: true
-dsannotations-options: inherit
          ]]></bnd>
        </configuration>
        <executions>
          <execution>
            <id>jar</id>
            <goals>
              <goal>jar</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
