<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.cantus</groupId>
    <artifactId>cantus-bundles</artifactId>
    <version>1.1.0</version>
    <relativePath>../../bundles/pom.xml</relativePath>
  </parent>

  <artifactId>cantus-policy-example</artifactId>
  <name>Cantus Example Policy</name>
  <description>An example of a user's policy, which ships under examples/</description>

  <dependencies>
    <dependency>
      <groupId>dev.cantus</groupId>
      <artifactId>cantus-scheduling</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.cantus</groupId>
      <artifactId>cantus-policy-contract</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
