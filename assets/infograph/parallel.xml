<!-- Each column needs only the one before it, so all of its m operations can run at once. -->
<algo title="Parallel scheme">
  <params>
    <param name="n" type="int" value="8"/>
    <param name="m" type="int" value="4"/>
  </params>
  <block dims="2">
    <arg name="i" val="1..n"/>
    <arg name="j" val="1..m"/>
    <vertex condition="" type="1" label="operation">
      <in src="i-1, j" condition="i > 1"/>
      <in src="i-1, j-1" condition="i > 1 and j > 1"/>
    </vertex>
  </block>
</algo>
