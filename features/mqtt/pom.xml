<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.cantus</groupId>
    <artifactId>cantus-features</artifactId>
    <version>1.1.0</version>
  </parent>

  <artifactId>cantus-feature-mqtt</artifactId>
  <packaging>pom</packaging>
  <name>Cantus feature: mqtt</name>
  <description>The bridge to an MQTT 5 broker</description>

  <dependencies>
    <dependency>
      <groupId>dev.cantus</groupId>
      <artifactId>cantus-mqtt</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.cantus</groupId>
      <artifactId>cantus-management</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
</project>
