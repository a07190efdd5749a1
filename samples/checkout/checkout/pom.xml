<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.mortise</groupId>
    <artifactId>mortise-samples</artifactId>
    <version>0.2.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>
  <artifactId>checkout</artifactId>
  <description>Prices an order by calling money, tax and discount</description>

  <dependencies>
    <dependency>
      <groupId>dev.mortise</groupId>
      <artifactId>money</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <properties>
    <sample.folder>checkout</sample.folder>
  </properties>
</project>
