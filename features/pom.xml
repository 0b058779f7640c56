<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.cantus</groupId>
    <artifactId>cantus</artifactId>
    <version>1.1.0</version>
  </parent>

  <artifactId>cantus-features</artifactId>
  <packaging>pom</packaging>
  <name>Cantus features</name>
  <description>
    Named sets of bundles. A feature is a module here: its folder gives the name and its direct dependencies are the
    bundles. Each copies them to features/target/features/NAME, from where the distribution takes them. The
    module karaf is none: it describes the others to Karaf.
  </description>

  <modules>
    <module>core</module>
    <module>demo</module>
    <module>devices</module>
    <module>examples</module>
    <module>karaf</module>
    <module>masterless</module>
    <module>metrics</module>
    <module>mqtt</module>
    <module>probes</module>
    <module>redundant</module>
    <module>shell</module>
    <module>slcan</module>
    <module>socketcan</module>
    <module>socketcand</module>
    <module>web</module>
  </modules>

  <build>
    <pluginManagement>
      <plugins>
        <plugin>
          <artifactId>maven-dependency-plugin</artifactId>
          <executions>
            <execution>
              <id>copy-bundles</id>
              <phase>package</phase>
              <goals>
                <goal>copy-dependencies</goal>
                <!-- The list records where each jar came from, and gives an empty feature its folder. -->
                <goal>list</goal>
              </goals>
              <configuration>
                <includeScope>runtime</includeScope>
                <excludeTransitive>true</excludeTransitive>
                <outputDirectory>../target/features/${project.basedir.name}</outputDirectory>
                <outputFile>../target/features/${project.basedir.name}/bundles.txt</outputFile>
                <outputScope>false</outputScope>
              </configuration>
            </execution>
          </executions>
        </plugin>
      </plugins>
    </pluginManagement>
    <plugins>
      <!-- Every feature inherits the copying, and this pom has nothing to copy. -->
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <executions>
          <execution>
            <id>copy-bundles</id>
            <phase>none</phase>
            <inherited>false</inherited>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-clean-plugin</artifactId>
        <inherited>false</inherited>
        <executions>
          <execution>
            <id>forget-removed-bundles</id>
            <phase>prepare-package</phase>
            <goals>
              <goal>clean</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
