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

  <artifactId>molap-spark-base</artifactId>
  <description>What Java needs to extend Spark: plan nodes, generated code, spill files, settings and errors.</description>

  <dependencies>
    <dependency>
      <groupId>org.sparkmolap</groupId>
      <artifactId>test-support</artifactId>
    </dependency>
  </dependencies>
</project>
