<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.cantus</groupId>
    <artifactId>cantus-bundles</artifactId>
    <version>1.1.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>cantus-protocol</artifactId>
  <name>Cantus Protocol</name>
  <description>Identifiers and wire messages</description>

  <dependencies>
    <dependency>
      <groupId>dev.cantus</groupId>
      <artifactId>cantus-support</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
</project>
