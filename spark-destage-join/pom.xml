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

  <artifactId>spark-destage-join</artifactId>
  <description>A hash join for Spark SQL that finishes under any memory limit and any skew.</description>

  <dependencies>
    <dependency>
      <groupId>org.sparkmolap</groupId>
      <artifactId>molap-spark-base</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.sparkmolap</groupId>
      <artifactId>test-support</artifactId>
    </dependency>
  </dependencies>

  <!-- This jar works alone, so it holds the base classes too. -->
  <build>
    <plugins>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <!-- Or a second build would keep the base classes of the first. -->
          <forceCreation>true</forceCreation>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-shade-plugin</artifactId>
        <executions>
          <execution>
            <goals>
              <goal>shade</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
