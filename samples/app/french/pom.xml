<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.mortise</groupId>
    <artifactId>mortise-samples</artifactId>
    <version>0.2.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>
  <artifactId>french</artifactId>
  <description>An extension of the sample application, with no Plugin class</description>

  <dependencies>
    <dependency>
      <groupId>dev.mortise</groupId>
      <artifactId>app</artifactId>
      <version>${project.version}</version>
      <scope>provided</scope>
    </dependency>
  </dependencies>

  <properties>
    <sample.folder>app/plugins</sample.folder>
  </properties>
</project>
