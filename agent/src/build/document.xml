<?xml version="1.0" encoding="UTF-8"?>
<!-- Makes the sources and Javadoc jars. Both span two modules, as rtdebug.jar does. -->
<project default="document">
  <target name="document">
    <property name="agent" location="${basedir}/src/main/java"/>
    <property name="console" location="${basedir}/../console/src/main/java"/>
    <property name="pages" location="${project.build.directory}/apidocs"/>
    <jar destfile="${project.build.directory}/rtdebug-sources.jar" filesonly="true">
      <fileset dir="${agent}"/>
      <fileset dir="${console}"/>
    </jar>
    <delete dir="${pages}"/>
    <javadoc destdir="${pages}" classpath="${libraries}" encoding="UTF-8" docencoding="UTF-8" failonerror="true"
             windowtitle="rtdebug ${project.version}">
      <arg line="-quiet -notimestamp -Xdoclint:all,-missing"/>
      <packageset dir="${agent}" includes="io/rtdebug,io/rtdebug/junit"/>
      <packageset dir="${console}" includes="io/rtdebug/console/plugin"/>
    </javadoc>
    <jar destfile="${project.build.directory}/rtdebug-javadoc.jar" basedir="${pages}"/>
  </target>
</project>
