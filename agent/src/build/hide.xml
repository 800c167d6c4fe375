<?xml version="1.0" encoding="UTF-8"?>
<!-- Makes rtdebug.jar from the merged classes. All but the public ones go where only PrivateLoader looks. -->
<project default="hide">
  <target name="hide">
    <property name="merged" value="${project.build.directory}/merged.zip"/>
    <property name="visible"
              value="io/rtdebug/*.class,io/rtdebug/agent/boot/*.class,io/rtdebug/console/plugin/*.class,io/rtdebug/junit/*.class"/>
    <property name="layout" value="${project.build.directory}/layout"/>
    <delete dir="${layout}"/>
    <unzip src="${merged}" dest="${layout}">
      <patternset includes="**/*.class" excludes="${visible}"/>
      <globmapper from="*.class" to="META-INF/rtdebug/*.classdata"/>
    </unzip>
    <unzip src="${merged}" dest="${layout}">
      <patternset includes="${visible}" excludes="**/VersionGate.class,**/CommandLineAgent.class"/>
    </unzip>
    <exec executable="${java.home}/bin/java" failonerror="true">
      <arg value="-cp"/>
      <arg file="${merged}"/>
      <arg file="${basedir}/src/build/AddFrames.java"/>
      <arg file="${layout}/META-INF/rtdebug/org/objectweb/asm"/>
    </exec>
    <!-- What a JVM loads before it is known to be new enough. -->
    <javac srcdir="${basedir}/src/main/java" sourcepath="" destdir="${layout}" release="8" debug="true" encoding="UTF-8"
           includes="**/VersionGate.java,**/CommandLineAgent.java" includeantruntime="false" classpath="${libraries}"
           fork="true" executable="${java.home}/bin/javac">
      <compilerarg line="-proc:none -Xlint:-options -J-XX:TieredStopAtLevel=1"/>
    </javac>
    <delete file="${project.build.directory}/rtdebug.jar"/>
    <!-- What premain may load is stored, since inflating it would add 8 ms to start-up. All else is deflated. -->
    <patternset id="stored">
      <include name="io/rtdebug/**"/>
      <include name="META-INF/rtdebug/java/**"/>
      <include name="META-INF/rtdebug/org/objectweb/asm/**"/>
      <include name="META-INF/rtdebug/io/rtdebug/**"/>
      <exclude name="META-INF/rtdebug/io/rtdebug/agent/cli/**"/>
      <exclude name="META-INF/rtdebug/io/rtdebug/agent/dap/**"/>
      <exclude name="META-INF/rtdebug/io/rtdebug/agent/reload/**"/>
      <exclude name="META-INF/rtdebug/io/rtdebug/console/command/**"/>
      <exclude name="META-INF/rtdebug/io/rtdebug/console/complete/**"/>
      <exclude name="META-INF/rtdebug/io/rtdebug/console/editor/**"/>
      <exclude name="META-INF/rtdebug/io/rtdebug/console/eval/**"/>
      <exclude name="META-INF/rtdebug/io/rtdebug/console/operation/**"/>
      <exclude name="META-INF/rtdebug/io/rtdebug/console/past/**"/>
      <exclude name="META-INF/rtdebug/io/rtdebug/console/repl/**"/>
    </patternset>
    <fileset id="storedFiles" dir="${layout}">
      <patternset refid="stored"/>
    </fileset>
    <property name="deflated" value="${project.build.directory}/deflated.zip"/>
    <delete file="${deflated}"/>
    <zip destfile="${deflated}" filesonly="true" level="1">
      <difference>
        <fileset dir="${layout}"/>
        <fileset refid="storedFiles"/>
      </difference>
      <zipfileset dir="${basedir}/src/build/licenses" prefix="META-INF/licenses"/>
      <zipfileset src="${merged}" excludes="**/*.class" prefix="META-INF/rtdebug"/>
    </zip>
    <jar destfile="${project.build.directory}/rtdebug.jar" filesonly="true" compress="false" keepcompression="true">
      <manifest>
        <attribute name="Main-Class" value="io.rtdebug.agent.boot.VersionGate"/>
        <attribute name="Premain-Class" value="io.rtdebug.agent.boot.VersionGate"/>
        <attribute name="Agent-Class" value="io.rtdebug.agent.boot.Launcher"/>
        <attribute name="Launcher-Agent-Class" value="io.rtdebug.agent.boot.CommandLineAgent"/>
        <attribute name="Can-Retransform-Classes" value="true"/>
        <attribute name="Can-Redefine-Classes" value="true"/>
        <attribute name="Enable-Native-Access" value="ALL-UNNAMED"/>
        <attribute name="Automatic-Module-Name" value="io.rtdebug"/>
        <attribute name="Implementation-Title" value="rtdebug"/>
        <attribute name="Implementation-Version" value="${project.version}"/>
      </manifest>
      <fileset refid="storedFiles"/>
      <zipfileset src="${deflated}"/>
    </jar>
  </target>
</project>
