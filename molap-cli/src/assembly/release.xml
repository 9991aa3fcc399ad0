<?xml version="1.0" encoding="UTF-8"?>
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0">
  <id>release</id>
  <formats>
    <format>tar.gz</format>
  </formats>
  <fileSets>
    <fileSet>
      <directory>${project.basedir}/..</directory>
      <outputDirectory/>
      <includes>
        <include>README.md</include>
        <include>LICENSE</include>
        <include>bin/molap</include>
        <include>bin/launch.sh</include>
        <include>bin/spark-jvm.args</include>
        <include>docs/**</include>
      </includes>
    </fileSet>
    <fileSet>
      <directory>${project.basedir}/../spark-molap-source/target</directory>
      <outputDirectory/>
      <includes>
        <include>*-${project.version}-bundle.jar</include>
      </includes>
    </fileSet>
  </fileSets>
  <!-- The command line and what it runs on, Spark included. -->
  <dependencySets>
    <dependencySet>
      <outputDirectory>lib</outputDirectory>
      <scope>compile</scope>
      <excludes>
        <exclude>org.sparkmolap:spark-*</exclude>
      </excludes>
    </dependencySet>
  </dependencySets>
</assembly>
