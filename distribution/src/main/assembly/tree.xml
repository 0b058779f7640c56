<?xml version="1.0" encoding="UTF-8"?>
<!-- The install folder, unpacked in target/cantus. -->
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0">
  <id>tree</id>
  <formats>
    <format>dir</format>
  </formats>
  <includeBaseDirectory>false</includeBaseDirectory>
  <fileSets>
    <fileSet>
      <directory>src/main/dist</directory>
      <outputDirectory>.</outputDirectory>
    </fileSet>
    <fileSet>
      <directory>../features/target/features</directory>
      <outputDirectory>features</outputDirectory>
    </fileSet>
  </fileSets>
  <files>
    <file>
      <source>../LICENSE</source>
    </file>
  </files>
  <dependencySets>
    <dependencySet>
      <outputDirectory>lib</outputDirectory>
      <scope>runtime</scope>
    </dependencySet>
  </dependencySets>
</assembly>
