<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.cantus</groupId>
    <artifactId>cantus-bundles</artifactId>
    <version>1.1.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>cantus-master</artifactId>
  <name>Cantus Master</name>
  <description>The FTT-CAN master: requirements table, admission, planner, dispatcher and binding broker</description>

  <dependencies>
    <dependency>
      <groupId>dev.cantus</groupId>
      <artifactId>cantus-node</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.cantus</groupId>
      <artifactId>cantus-scheduling</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
</project>
