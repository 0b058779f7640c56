<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.cantus</groupId>
    <artifactId>cantus</artifactId>
    <version>1.0.0</version>
  </parent>

  <artifactId>cantus-bundles</artifactId>
  <packaging>pom</packaging>
  <description>What every bundle shares: the OSGi annotations, and bnd to turn them into manifests and descriptors</description>

  <modules>
    <module>api</module>
    <module>can</module>
    <module>channels</module>
    <module>commands</module>
    <module>console</module>
    <module>devices</module>
    <module>example-drive</module>
    <module>example-panel</module>
    <module>example-scale</module>
    <module>http</module>
    <module>management</module>
    <module>master</module>
    <module>masterless</module>
    <module>metrics</module>
    <module>mqtt</module>
    <module>network</module>
    <module>node</module>
    <module>policy-contract</module>
    <module>policy-dm</module>
    <module>policy-edf</module>
    <module>policy-example</module>
    <module>policy-llf</module>
    <module>policy-rm</module>
    <module>probes</module>
    <module>protocol</module>
    <module>scheduling</module>
    <module>shell</module>
    <module>simulator</module>
    <module>transport-redundant</module>
    <module>transport-slcan</module>
    <module>transport-socketcan</module>
    <module>transport-socketcand</module>
    <module>transport-virtual</module>
    <module>web</module>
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
