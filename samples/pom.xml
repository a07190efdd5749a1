<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.mortise</groupId>
    <artifactId>mortise-parent</artifactId>
    <version>0.2.0</version>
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
    <module>checkout/money</module>
    <module>checkout/tax</module>
    <module>checkout/discount</module>
    <module>checkout/sale</module>
    <module>checkout/checkout</module>
    <module>compare/remote</module>
    <module>compare/ranges</module>
    <module>pipeline/orders</module>
    <module>pipeline/stock</module>
    <module>pipeline/shipping</module>
    <module>priority/priority</module>
    <module>greenhouse/sensor</module>
    <module>greenhouse/controller</module>
    <module>greenhouse/logger</module>
    <module>crash/fragile</module>
    <module>app/app</module>
    <module>app/french</module>
  </modules>

  <properties>
    <maven.install.skip>true</maven.install.skip>
    <maven.deploy.skip>true</maven.deploy.skip>
    <!-- Each sample names the plugin folder under samples/target that it is built into. -->
    <sample.output>${project.basedir}/../../target/${sample.folder}</sample.output>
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

  <profiles>
    <profile>
      <id>frameworks</id>
      <activation>
        <property>
          <name>!lean</name>
        </property>
      </activation>
      <modules>
        <module>shop/app</module>
        <module>shop/app-boot4</module>
        <module>shop/pricing</module>
        <module>shop/orders</module>
      </modules>
    </profile>
  </profiles>
</project>
