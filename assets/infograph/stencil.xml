<!-- Jacobi iteration on a square grid. Each new value needs the old one and its four neighbours. -->
<algo title="Five-point stencil">
  <params>
    <param name="n" type="int" value="3"/>
    <param name="steps" type="int" value="3"/>
  </params>
  <view spacing="2.8,1,1.25" yaw="-42" pitch="15"/>
  <block dims="3">
    <arg name="t" val="0..steps"/>
    <arg name="i" val="1..n"/>
    <arg name="j" val="1..n"/>
    <vertex condition="t = 0" type="0"/>
    <vertex condition="t > 0" type="1" label="average">
      <in src="t-1, i, j"/>
      <in src="t-1, i-1, j" condition="i > 1"/>
      <in src="t-1, i+1, j" condition="i &lt; n"/>
      <in src="t-1, i, j-1" condition="j > 1"/>
      <in src="t-1, i, j+1" condition="j &lt; n"/>
    </vertex>
  </block>
</algo>
