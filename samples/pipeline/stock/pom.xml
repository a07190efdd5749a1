<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.mortise</groupId>
    <artifactId>mortise-samples</artifactId>
    <version>0.2.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>
  <artifactId>stock</artifactId>
  <description>The middle of the order pipeline: a stepped process that keeps its state through upgrades</description>

  <properties>
    <sample.folder>pipeline</sample.folder>
  </properties>
</project>
