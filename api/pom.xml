<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.mortise</groupId>
    <artifactId>mortise-parent</artifactId>
    <version>0.2.0</version>
  </parent>
  <artifactId>mortise-api</artifactId>
  <description>All that a Mortise plugin compiles against</description>
</project>
