<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.cantus</groupId>
    <artifactId>cantus-bundles</artifactId>
    <version>1.1.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>cantus-transport-redundant</artifactId>
  <name>Cantus Redundant Bus</name>
  <description>Two CAN buses as one, so that either may be cut</description>

  <dependencies>
    <dependency>
      <groupId>dev.cantus</groupId>
      <artifactId>cantus-support</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-api</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.cantus</groupId>
      <artifactId>cantus-transport-virtual</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
