<!-- Radix 2 on 2^stages points. In each stage a point meets the one whose index differs in one bit. -->
<algo title="Fast Fourier transform">
  <params>
    <param name="stages" type="int" value="4"/>
  </params>
  <view axes="i,stage" spacing="1,1.8,1"/>
  <block dims="2">
    <arg name="stage" val="0..stages"/>
    <arg name="i" val="0..2^stages-1"/>
    <vertex condition="stage = 0" type="0"/>
    <vertex condition="stage > 0" type="1" label="butterfly">
      <in src="stage-1, i"/>
      <in src="stage-1, i + if(i % 2^stage >= 2^(stage-1), -1, 1) * 2^(stage-1)"/>
    </vertex>
  </block>
</algo>
