<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.mortise</groupId>
    <artifactId>mortise-parent</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>mortise-samples</artifactId>
  <packaging>pom</packaging>
  <description>Sample plugins, each its own JAR, and an application that embeds the host</description>

  <dependencies>
    <dependency>
      <groupId>dev.mortise</groupId>
      <artifactId>mortise-api</artifactId>
      <version>${project.version}</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>dev.mortise</groupId>
      <artifactId>mortise-testkit</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <modules>
    <module>money</module>
    <module>tax</module>
    <module>discount</module>
    <module>sale</module>
    <module>checkout</module>
    <module>remote</module>
    <module>ranges</module>
    <module>orders</module>
    <module>stock</module>
    <module>shipping</module>
    <module>priority</module>
    <module>sensor</module>
    <module>controller</module>
    <module>logger</module>
    <module>app</module>
    <module>french</module>
  </modules>

  <properties>
    <maven.install.skip>true</maven.install.skip>
    <maven.deploy.skip>true</maven.deploy.skip>
    <!-- Each sample names the plugin folder under samples/target that it is built into. -->
    <sample.output>${project.basedir}/../target/${sample.folder}</sample.output>
  </properties>

  <build>
    <pluginManagement>
      <plugins>
        <plugin>
          <artifactId>maven-jar-plugin</artifactId>
          <configuration>
            <outputDirectory>${sample.output}</outputDirectory>
          </configuration>
        </plugin>
        <!-- A sample with libraries of its own turns this on, and becomes a folder with a lib/. -->
        <plugin>
          <artifactId>maven-dependency-plugin</artifactId>
          <executions>
            <execution>
              <goals>
                <goal>copy-dependencies</goal>
              </goals>
              <configuration>
                <includeArtifactIds>guava,failureaccess</includeArtifactIds>
                <outputDirectory>${sample.output}/lib</outputDirectory>
              </configuration>
            </execution>
          </executions>
        </plugin>
      </plugins>
    </pluginManagement>
  </build>
</project>
