<?xml version="1.0" encoding="UTF-8"?>
<!-- A project of its own that uses Blocklock. Run `mvn install` at Blocklock's root first. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>example</groupId>
  <artifactId>receive</artifactId>
  <version>1</version>

  <properties>
    <maven.compiler.source>17</maven.compiler.source>
    <maven.compiler.target>17</maven.compiler.target>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
  </properties>

  <dependencies>
    <dependency>
      <groupId>blocklock</groupId>
      <artifactId>blocklock-receiver</artifactId>
      <version>0.1.0</version>
    </dependency>
  </dependencies>
</project>
