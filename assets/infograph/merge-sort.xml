<!-- Sorts 2^rounds keys. The macro "sort" uses itself, so its vertices open to any depth. -->
<algo title="Merge sort">
  <params>
    <param name="rounds" type="int" value="4"/>
  </params>
  <view spacing="1.7,0.42,1" open="0(1,1), 0(2,2)"/>
  <block dims="2">
    <arg name="step" val="1..3"/>
    <arg name="part" val="1..7"/>
    <vertex condition="step = 1 and part % 2 = 1" macro="sort" with="r = rounds - 2"/>
    <vertex condition="step > 1 and part % 2^step = 2^(step-1)" macro="merge" with="length = 2^(rounds + step - 3)">
      <in src="step-1, part - 2^(step-2)"/>
      <in src="step-1, part + 2^(step-2)"/>
    </vertex>
  </block>
  <macro name="sort">
    <params>
      <param name="r" type="int"/>
    </params>
    <block dims="2">
      <arg name="step" val="1..2"/>
      <arg name="part" val="1..3"/>
      <vertex condition="step = 1 and part != 2 and r > 1" macro="sort" with="r = r - 1"/>
      <vertex condition="step = 2 and part = 2" macro="merge" with="length = 2^r">
        <in src="1, 1" condition="r > 1"/>
        <in src="1, 3" condition="r > 1"/>
      </vertex>
    </block>
  </macro>
  <macro name="merge">
    <params>
      <param name="length" type="int"/>
    </params>
    <block dims="1">
      <arg name="i" val="1..length-1"/>
      <vertex condition="" type="1" label="compare">
        <in src="i-1" condition="i > 1"/>
      </vertex>
    </block>
  </macro>
</algo>
