<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>blocklock</groupId>
    <artifactId>blocklock-parent</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>blocklock-test</artifactId>
  <description>Whole-program tests, the test radio driver and benchmarks.</description>

  <dependencies>
    <dependency>
      <groupId>blocklock</groupId>
      <artifactId>blocklock-receiver</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>com.tngtech.archunit</groupId>
      <artifactId>archunit</artifactId>
      <version>1.5.1</version>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
