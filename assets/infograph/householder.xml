<!-- Reflection k takes two passes: an odd one multiplies column k by each column, and an even one updates them. -->
<algo title="Householder QR">
  <params>
    <param name="n" type="int" value="4"/>
  </params>
  <view spacing="2.8,1.15,1.25" yaw="-37" pitch="15"/>
  <block dims="3">
    <arg name="pass" val="1..2n-2"/>
    <arg name="i" val="ceil(pass/2)..n + pass%2"/>
    <arg name="j" val="floor(pass/2)+1..n"/>
    <vertex condition="pass%2 = 1 and i &lt;= n" type="1" label="dot product">
      <in src="pass, i-1, j" condition="i > ceil(pass/2)"/>
      <in src="pass-1, i, j" condition="pass > 1"/>
      <in src="pass-1, i, ceil(pass/2)" condition="pass > 1 and j > ceil(pass/2)"/>
    </vertex>
    <vertex condition="pass%2 = 0" type="4" label="update">
      <in src="pass-1, n+1, j"/>
      <in src="pass-2, i, j" condition="pass > 2"/>
      <in src="pass-2, i, pass/2" condition="pass > 2"/>
    </vertex>
    <vertex condition="i > n and j = ceil(pass/2)" type="2" label="reflector">
      <in src="pass, n, j"/>
    </vertex>
    <vertex condition="i > n and j > ceil(pass/2)" type="3" label="coefficient">
      <in src="pass, n, j"/>
      <in src="pass, i, ceil(pass/2)"/>
    </vertex>
  </block>
</algo>
