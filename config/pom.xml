<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>blocklock</groupId>
    <artifactId>blocklock-parent</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>blocklock-config</artifactId>
  <description>Waveform files to validated records, and the built-in waveforms.</description>

  <dependencies>
    <dependency>
      <groupId>blocklock</groupId>
      <artifactId>blocklock-dsp</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.tomlj</groupId>
      <artifactId>tomlj</artifactId>
      <version>1.1.1</version>
    </dependency>
  </dependencies>
</project>
