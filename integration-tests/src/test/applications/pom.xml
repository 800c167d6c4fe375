<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>shop</groupId>
  <artifactId>applications</artifactId>
  <version>1</version>
  <packaging>pom</packaging>
  <description>What the tests debug, kept off their class path. The Applications class builds it once.</description>

  <modules>
    <module>libraries</module>
    <module>spring-boot</module>
    <module>kotlin</module>
    <module>hibernate</module>
    <module>processors</module>
    <module>frameworks</module>
    <module>compilers</module>
  </modules>
</project>
