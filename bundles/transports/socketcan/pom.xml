<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.cantus</groupId>
    <artifactId>cantus-bundles</artifactId>
    <version>1.1.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>cantus-transport-socketcan</artifactId>
  <name>Cantus SocketCAN</name>
  <description>A Linux CAN interface as a bus</description>

  <properties>
    <javacan.version>3.5.0</javacan.version>
  </properties>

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
    <!-- JavaCAN is no bundle, so bnd.bnd embeds it with its native libraries. -->
    <dependency>
      <groupId>tel.schich</groupId>
      <artifactId>javacan-core</artifactId>
      <version>${javacan.version}</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>tel.schich</groupId>
      <artifactId>javacan-core</artifactId>
      <version>${javacan.version}</version>
      <classifier>x86_64</classifier>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>tel.schich</groupId>
      <artifactId>javacan-core</artifactId>
      <version>${javacan.version}</version>
      <classifier>aarch64</classifier>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>tel.schich</groupId>
      <artifactId>javacan-core</artifactId>
      <version>${javacan.version}</version>
      <classifier>armv7</classifier>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.awaitility</groupId>
      <artifactId>awaitility</artifactId>
      <version>4.3.0</version>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
