<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.mortise</groupId>
    <artifactId>mortise-samples</artifactId>
    <version>0.2.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>
  <artifactId>sale</artifactId>
  <description>Version 2 of the discount rule, to drop into a running host</description>

  <properties>
    <sample.folder>upgrades</sample.folder>
  </properties>
</project>
