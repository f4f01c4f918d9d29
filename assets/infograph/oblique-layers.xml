<!-- A three-dimensional group made of independent planes, each with a diagonal wavefront. -->
<algo title="Layers of oblique parallelism">
  <params>
    <param name="n" type="int" value="4"/>
    <param name="m" type="int" value="4"/>
    <param name="layers" type="int" value="3"/>
  </params>
  <view spacing="4.4,1,1.1" yaw="-41" pitch="16"/>
  <block dims="3">
    <arg name="k" val="1..layers"/>
    <arg name="i" val="1..n"/>
    <arg name="j" val="1..m"/>
    <vertex condition="" type="1" label="operation">
      <in src="k, i-1, j" condition="i > 1"/>
      <in src="k, i, j-1" condition="j > 1"/>
    </vertex>
  </block>
</algo>
