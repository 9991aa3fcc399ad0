<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>org.sparkmolap</groupId>
    <artifactId>spark-molap-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>molap-cli</artifactId>
  <description>The command line, bin/molap.</description>

  <dependencies>
    <dependency>
      <groupId>org.sparkmolap</groupId>
      <artifactId>spark-molap-source</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
      <version>4.7.7</version>
    </dependency>
    <dependency>
      <groupId>io.trino.tpch</groupId>
      <artifactId>tpch</artifactId>
      <version>1.2</version>
    </dependency>
    <dependency>
      <groupId>org.sparkmolap</groupId>
      <artifactId>test-support</artifactId>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <executions>
          <execution>
            <id>class-path</id>
            <phase>package</phase>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- Builds target/spark-molap-<version>.tar.gz, which needs only Java. -->
    <profile>
      <id>release</id>
      <build>
        <plugins>
          <!-- The Javadoc of the classes that docs/reference.md names. -->
          <plugin>
            <artifactId>maven-javadoc-plugin</artifactId>
            <version>3.12.0</version>
            <configuration>
              <doctitle>spark-molap ${project.version}</doctitle>
              <windowtitle>spark-molap</windowtitle>
              <bottom>Licensed under the Apache License 2.0.</bottom>
              <doclint>all,-missing</doclint>
              <failOnWarnings>true</failOnWarnings>
              <detectOfflineLinks>false</detectOfflineLinks>
              <sourcepath>../spark-molap-source/src/main/java:../spark-destage-join/src/main/java:../spark-phi-partitioner/src/main/java</sourcepath>
              <sourceFileIncludes>
                <include>org/sparkmolap/*.java</include>
                <include>org/sparkmolap/join/DestageJoinExtensions.java</include>
                <include>org/sparkmolap/partition/*Partitioner.java</include>
                <include>org/sparkmolap/partition/Packing.java</include>
                <include>org/sparkmolap/partition/PartitionKryoRegistrator.java</include>
                <include>org/sparkmolap/partition/Point.java</include>
              </sourceFileIncludes>
              <!-- All other classes come from the jars: Java 17's javadoc crashes on their sources. -->
              <additionalOptions>-sourcepath no-sources</additionalOptions>
            </configuration>
            <executions>
              <execution>
                <phase>package</phase>
                <goals>
                  <goal>javadoc-no-fork</goal>
                </goals>
              </execution>
            </executions>
          </plugin>
          <plugin>
            <artifactId>maven-assembly-plugin</artifactId>
            <version>3.7.1</version>
            <configuration>
              <finalName>spark-molap-${project.version}</finalName>
              <appendAssemblyId>false</appendAssemblyId>
              <attach>false</attach>
              <tarLongFileMode>posix</tarLongFileMode>
              <descriptors>
                <descriptor>src/assembly/release.xml</descriptor>
              </descriptors>
            </configuration>
            <executions>
              <execution>
                <phase>package</phase>
                <goals>
                  <goal>single</goal>
                </goals>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
