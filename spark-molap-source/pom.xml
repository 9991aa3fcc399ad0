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

  <artifactId>spark-molap-source</artifactId>
  <description>The table format, its catalog and its query rewrites. Builds the bundle jar.</description>

  <dependencies>
    <dependency>
      <groupId>org.sparkmolap</groupId>
      <artifactId>spark-phi-partitioner</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.sparkmolap</groupId>
      <artifactId>molap-spark-base</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.sparkmolap</groupId>
      <artifactId>spark-destage-join</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.sparkmolap</groupId>
      <artifactId>molap-operators</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.sparkmolap</groupId>
      <artifactId>test-support</artifactId>
    </dependency>
    <dependency>
      <groupId>com.tngtech.archunit</groupId>
      <artifactId>archunit</artifactId>
      <version>1.4.1</version>
      <scope>test</scope>
    </dependency>
    <!-- For mirrors of their tables. Users who have such tables bring the libraries. -->
    <dependency>
      <groupId>io.delta</groupId>
      <artifactId>delta-spark_4.1_2.13</artifactId>
      <version>${delta.version}</version>
      <scope>provided</scope>
      <exclusions>
        <exclusion>
          <groupId>*</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>io.delta</groupId>
      <artifactId>delta-storage</artifactId>
      <version>${delta.version}</version>
      <scope>provided</scope>
      <exclusions>
        <exclusion>
          <groupId>*</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>org.apache.iceberg</groupId>
      <artifactId>iceberg-spark-runtime-4.1_2.13</artifactId>
      <version>${iceberg.version}</version>
      <scope>provided</scope>
      <exclusions>
        <exclusion>
          <groupId>*</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <!-- Planning a tiny query keeps only one core busy. -->
          <forkCount>2</forkCount>
          <!-- All must work without them. The integration tests have them. -->
          <classpathDependencyExcludes>
            <exclude>io.delta:*</exclude>
            <exclude>org.apache.iceberg:*</exclude>
          </classpathDependencyExcludes>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-shade-plugin</artifactId>
        <executions>
          <execution>
            <goals>
              <goal>shade</goal>
            </goals>
            <configuration>
              <shadedArtifactAttached>true</shadedArtifactAttached>
              <shadedClassifierName>bundle</shadedClassifierName>
              <filters combine.children="append">
                <filter>
                  <artifact>org.sparkmolap:spark-destage-join</artifact>
                  <includes>
                    <include>org/sparkmolap/join/**</include>
                  </includes>
                </filter>
              </filters>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
