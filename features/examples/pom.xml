<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.cantus</groupId>
    <artifactId>cantus-features</artifactId>
    <version>1.1.0</version>
  </parent>

  <artifactId>cantus-feature-examples</artifactId>
  <packaging>pom</packaging>
  <name>Cantus feature: examples</name>
  <description>The example applications</description>

  <dependencies>
    <dependency>
      <groupId>dev.cantus</groupId>
      <artifactId>cantus-example-tank</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
</project>
