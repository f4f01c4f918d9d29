<!-- A diagonal wavefront in which the first operation of each row also sends its result along the row. -->
<algo title="Oblique parallelism with broadcasts">
  <params>
    <param name="n" type="int" value="7"/>
    <param name="m" type="int" value="4"/>
  </params>
  <view spacing="1,1.3,1"/>
  <block dims="2">
    <arg name="i" val="1..n"/>
    <arg name="j" val="1..m"/>
    <vertex condition="" type="1" label="operation">
      <in src="i-1, j" condition="i > 1"/>
      <in src="i, j-1" condition="j > 1"/>
      <in src="1, j" condition="i > 2"/>
    </vertex>
  </block>
</algo>
