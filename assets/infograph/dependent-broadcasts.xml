<!-- One set broadcasts along i. Its first row then feeds the senders of a set that broadcasts along j. -->
<algo title="Dependent broadcasts">
  <params>
    <param name="n" type="int" value="5"/>
    <param name="m" type="int" value="4"/>
  </params>
  <view spacing="1,1,3.4" yaw="-52" pitch="14"/>
  <block id="first" label="first set" dims="2">
    <arg name="i" val="1..n"/>
    <arg name="j" val="1..m"/>
    <vertex condition="i > 1" type="1" label="receiver">
      <in src="1, j"/>
    </vertex>
    <vertex condition="i = 1" type="4" label="sender"/>
  </block>
  <block id="second" label="second set" dims="2">
    <arg name="i" val="1..n"/>
    <arg name="j" val="1..m"/>
    <vertex condition="j > 1" type="1" label="receiver">
      <in src="i, 1"/>
    </vertex>
    <vertex condition="j = 1" type="4" label="sender">
      <in src="i, 1" bsrc="first"/>
    </vertex>
  </block>
</algo>
