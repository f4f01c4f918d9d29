<!-- One chain runs through all points, row by row. With more than one plane it has three dimensions. -->
<algo title="Sequential structure">
  <params>
    <param name="n" type="int" value="5"/>
    <param name="m" type="int" value="3"/>
    <param name="planes" type="int" value="1"/>
  </params>
  <view axes="i,j,k" spacing="1,1.6,1"/>
  <block dims="3">
    <arg name="k" val="1..planes"/>
    <arg name="j" val="1..m"/>
    <arg name="i" val="1..n"/>
    <vertex condition="" type="1" label="operation">
      <in src="k, j, i-1" condition="i > 1"/>
      <in src="k, j-1, n" condition="i = 1 and j > 1"/>
      <in src="k-1, m, n" condition="i = 1 and j = 1 and k > 1"/>
    </vertex>
  </block>
</algo>
