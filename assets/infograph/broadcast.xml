<!-- One result goes to every point of a grid. With more than one plane it has three dimensions. -->
<algo title="Broadcast">
  <params>
    <param name="n" type="int" value="5"/>
    <param name="m" type="int" value="5"/>
    <param name="planes" type="int" value="1"/>
  </params>
  <view spacing="6,1,1.2" yaw="-42" pitch="12"/>
  <block dims="3">
    <arg name="k" val="0..planes"/>
    <arg name="i" val="1..n"/>
    <arg name="j" val="1..m"/>
    <vertex condition="k > 0" type="1" label="receiver">
      <in src="0, ceil(n/2), ceil(m/2)"/>
    </vertex>
    <vertex condition="k = 0 and i = ceil(n/2) and j = ceil(m/2)" type="4" label="sender"/>
  </block>
</algo>
