<!-- Sklansky's scan of 2^stages values. Each stage adds the last sum of a block's first half to all of its second. -->
<algo title="Prefix sum">
  <params>
    <param name="stages" type="int" value="4"/>
  </params>
  <view axes="i,stage" spacing="1,1.6,1"/>
  <block dims="2">
    <arg name="stage" val="0..stages"/>
    <arg name="i" val="0..2^stages-1"/>
    <vertex condition="stage = 0" type="0"/>
    <vertex condition="stage > 0 and i % 2^stage >= 2^(stage-1)" type="1" label="add">
      <in src="ceil(log2(i % 2^(stage-1) + 1)), i"/>
      <in src="stage-1, i - i % 2^(stage-1) - 1"/>
    </vertex>
  </block>
</algo>
