<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.cantus</groupId>
    <artifactId>cantus-bundles</artifactId>
    <version>1.1.0</version>
    <relativePath>../../bundles/pom.xml</relativePath>
  </parent>

  <artifactId>cantus-example-panel</artifactId>
  <name>Cantus Example: Panel</name>
  <description>An operator's panel that subscribes in each of the ways</description>

  <dependencies>
    <dependency>
      <groupId>dev.cantus</groupId>
      <artifactId>cantus-api</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-api</artifactId>
    </dependency>
  </dependencies>
</project>
