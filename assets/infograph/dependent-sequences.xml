<!-- Two sets of chains. Each operation of the second also needs its counterpart in the first. -->
<algo title="Dependent sequences">
  <params>
    <param name="n" type="int" value="6"/>
    <param name="m" type="int" value="3"/>
  </params>
  <view spacing="1.2,1,1" yaw="-18" pitch="17"/>
  <block id="first" label="first set" dims="2">
    <arg name="i" val="1..n"/>
    <arg name="j" val="1..m"/>
    <vertex condition="" type="1" label="first set">
      <in src="i-1, j" condition="i > 1"/>
    </vertex>
  </block>
  <block id="second" label="second set" dims="2">
    <arg name="i" val="1..n"/>
    <arg name="j" val="1..m"/>
    <vertex condition="" type="4" label="second set">
      <in src="i-1, j" condition="i > 1"/>
      <in src="i, j" bsrc="first"/>
    </vertex>
  </block>
</algo>
