<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.cantus</groupId>
    <artifactId>cantus-features</artifactId>
    <version>1.1.0</version>
  </parent>

  <artifactId>cantus-feature-devices</artifactId>
  <packaging>pom</packaging>
  <name>Cantus feature: devices</name>
  <description>Plain CAN devices from DBC files; monitor, record and replay</description>

  <dependencies>
    <dependency>
      <groupId>dev.cantus</groupId>
      <artifactId>cantus-network</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.cantus</groupId>
      <artifactId>cantus-devices</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.snakeyaml</groupId>
      <artifactId>snakeyaml-engine</artifactId>
      <version>3.2</version>
    </dependency>
    <!-- The shell feature has these too, but a gateway may run without it. -->
    <dependency>
      <groupId>dev.cantus</groupId>
      <artifactId>cantus-management</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.cantus</groupId>
      <artifactId>cantus-shell</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
</project>
