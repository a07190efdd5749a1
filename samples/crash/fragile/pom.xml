<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.mortise</groupId>
    <artifactId>mortise-samples</artifactId>
    <version>0.2.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>
  <artifactId>fragile</artifactId>
  <description>A plugin that ends its JVM, to run in an isolated folder</description>

  <properties>
    <sample.folder>crash</sample.folder>
  </properties>
</project>
