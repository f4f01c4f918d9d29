<!-- Neither loop is parallel, but the operations on one diagonal can run at once. -->
<algo title="Oblique parallelism">
  <params>
    <param name="n" type="int" value="8"/>
    <param name="m" type="int" value="5"/>
  </params>
  <block dims="2">
    <arg name="i" val="1..n"/>
    <arg name="j" val="1..m"/>
    <vertex condition="" type="1" label="operation">
      <in src="i-1, j" condition="i > 1"/>
      <in src="i, j-1" condition="j > 1"/>
    </vertex>
  </block>
</algo>
