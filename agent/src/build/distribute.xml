<?xml version="1.0" encoding="UTF-8"?>
<!-- Makes rtdebug.zip, which is the jar and the scripts that run it; and rtdebug.vsix, the extension for VS Code. -->
<project default="distribute">
  <target name="distribute">
    <property name="scripts" location="${project.build.directory}/scripts"/>
    <mkdir dir="${scripts}"/>
    <!-- Each shell needs its own line ends, whatever a checkout has made of them. -->
    <fixcrlf srcdir="${basedir}/src/main/bin" destdir="${scripts}" includes="rtdebug" eol="lf" encoding="UTF-8"/>
    <fixcrlf srcdir="${basedir}/src/main/bin" destdir="${scripts}" includes="rtdebug.cmd" eol="crlf" encoding="UTF-8"/>
    <zip destfile="${project.build.directory}/rtdebug.zip" level="3">
      <zipfileset file="${scripts}/rtdebug" prefix="rtdebug/bin" filemode="755"/>
      <zipfileset file="${scripts}/rtdebug.cmd" prefix="rtdebug/bin"/>
      <zipfileset file="${project.build.directory}/rtdebug.jar" prefix="rtdebug/lib"/>
    </zip>
    <zip destfile="${project.build.directory}/rtdebug.vsix" level="1">
      <zipfileset file="${basedir}/../editors/vscode/package.json" prefix="extension"/>
      <zipfileset file="${project.build.directory}/rtdebug.jar" prefix="extension"/>
    </zip>
  </target>
</project>
