<!-- The first group is parallel along j and the second along i. Each operation of the first feeds one of the second. -->
<algo title="Two connected groups">
  <params>
    <param name="n" type="int" value="5"/>
    <param name="m" type="int" value="3"/>
  </params>
  <view spacing="1,1,2.8" yaw="-52" pitch="16"/>
  <block id="first" label="first group" dims="2">
    <arg name="i" val="1..n"/>
    <arg name="j" val="1..m"/>
    <vertex condition="" type="1" label="first group">
      <in src="i-1, j" condition="i > 1"/>
    </vertex>
  </block>
  <block id="second" label="second group" dims="2">
    <arg name="i" val="1..n"/>
    <arg name="j" val="1..m"/>
    <vertex condition="" type="4" label="second group">
      <in src="i, j-1" condition="j > 1"/>
      <in src="i, j" bsrc="first"/>
    </vertex>
  </block>
</algo>
