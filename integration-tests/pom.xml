<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.rtdebug</groupId>
    <artifactId>rtdebug-parent</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>rtdebug-integration-tests</artifactId>

  <dependencies>
    <dependency>
      <groupId>io.rtdebug</groupId>
      <artifactId>rtdebug</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
