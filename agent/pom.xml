<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.rtdebug</groupId>
    <artifactId>rtdebug-parent</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>rtdebug</artifactId>

  <dependencies>
    <!-- Optional, because they are packed into the jar: a project that depends on rtdebug gets nothing else. -->
    <dependency>
      <groupId>io.rtdebug</groupId>
      <artifactId>rtdebug-console</artifactId>
      <version>${project.version}</version>
      <optional>true</optional>
    </dependency>
    <dependency>
      <groupId>net.bytebuddy</groupId>
      <artifactId>byte-buddy-agent</artifactId>
      <version>${byte-buddy.version}</version>
      <optional>true</optional>
    </dependency>
    <dependency>
      <groupId>io.github.java-diff-utils</groupId>
      <artifactId>java-diff-utils</artifactId>
      <version>4.16</version>
      <optional>true</optional>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
      <version>4.7.7</version>
      <optional>true</optional>
    </dependency>
    <dependency>
      <groupId>org.junit.jupiter</groupId>
      <artifactId>junit-jupiter-api</artifactId>
      <version>${junit.version}</version>
      <scope>provided</scope>
    </dependency>
    <!-- Byte Buddy's classes carry these annotations, and javac warns if it cannot read them. -->
    <dependency>
      <groupId>com.github.spotbugs</groupId>
      <artifactId>spotbugs-annotations</artifactId>
      <version>4.8.6</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>com.tngtech.archunit</groupId>
      <artifactId>archunit</artifactId>
      <version>1.4.1</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <finalName>rtdebug</finalName>
    <plugins>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <!-- The last step below overwrites this jar, so it is never up to date. -->
          <forceCreation>true</forceCreation>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-shade-plugin</artifactId>
        <version>3.6.2</version>
        <executions>
          <execution>
            <id>merge</id>
            <phase>package</phase>
            <goals>
              <goal>shade</goal>
            </goals>
            <configuration>
              <outputFile>${project.build.directory}/merged.zip</outputFile>
              <createDependencyReducedPom>false</createDependencyReducedPom>
              <relocations>
                <!-- The JDK does not export its hints to the JIT, but heeds them in java.lang. -->
                <relocation>
                  <pattern>io.rtdebug.agent.boot.bridge.Stable</pattern>
                  <shadedPattern>jdk.internal.vm.annotation.Stable</shadedPattern>
                </relocation>
                <relocation>
                  <pattern>io.rtdebug.agent.boot.bridge.DontInline</pattern>
                  <shadedPattern>jdk.internal.vm.annotation.DontInline</shadedPattern>
                </relocation>
                <relocation>
                  <pattern>io.rtdebug.agent.boot.bridge.ForceInline</pattern>
                  <shadedPattern>jdk.internal.vm.annotation.ForceInline</shadedPattern>
                </relocation>
                <relocation>
                  <pattern>io.rtdebug.agent.boot.bridge.Unsafe</pattern>
                  <shadedPattern>jdk.internal.misc.Unsafe</shadedPattern>
                </relocation>
                <!-- Every class loader and module can see java.lang, but javac will not compile into it. -->
                <relocation>
                  <pattern>io.rtdebug.agent.boot.bridge.</pattern>
                  <shadedPattern>java.lang.Rtdebug</shadedPattern>
                </relocation>
              </relocations>
              <filters>
                <filter>
                  <artifact>*:*</artifact>
                  <excludes>
                    <exclude>META-INF/MANIFEST.MF</exclude>
                    <exclude>META-INF/*.SF</exclude>
                    <exclude>META-INF/*.RSA</exclude>
                    <exclude>META-INF/maven/**</exclude>
                    <exclude>META-INF/native-image/**</exclude>
                    <exclude>META-INF/versions/**</exclude>
                    <exclude>module-info.class</exclude>
                    <exclude>io/rtdebug/**/package-info.class</exclude>
                    <exclude>io/rtdebug/agent/boot/bridge/Stable.class</exclude>
                    <exclude>io/rtdebug/agent/boot/bridge/DontInline.class</exclude>
                    <exclude>io/rtdebug/agent/boot/bridge/ForceInline.class</exclude>
                    <exclude>io/rtdebug/agent/boot/bridge/Unsafe.class</exclude>
                    <exclude>org/jline/nativ/*/x86/**</exclude>
                    <exclude>org/jline/nativ/*/armv?/**</exclude>
                  </excludes>
                </filter>
              </filters>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-antrun-plugin</artifactId>
        <version>3.1.0</version>
        <executions>
          <execution>
            <id>hide</id>
            <phase>package</phase>
            <goals>
              <goal>run</goal>
            </goals>
            <configuration>
              <target>
                <property name="libraries" refid="maven.compile.classpath"/>
                <ant antfile="${project.basedir}/src/build/hide.xml" inheritAll="true"/>
                <ant antfile="${project.basedir}/src/build/distribute.xml" inheritAll="true"/>
              </target>
            </configuration>
          </execution>
          <!-- After package, so that a build of the jar alone does not wait for Javadoc. -->
          <execution>
            <id>document</id>
            <phase>verify</phase>
            <goals>
              <goal>run</goal>
            </goals>
            <configuration>
              <target>
                <property name="libraries" refid="maven.compile.classpath"/>
                <ant antfile="${project.basedir}/src/build/document.xml" inheritAll="true"/>
                <attachartifact file="${project.build.directory}/rtdebug-sources.jar" classifier="sources" type="jar"/>
                <attachartifact file="${project.build.directory}/rtdebug-javadoc.jar" classifier="javadoc" type="jar"/>
              </target>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
