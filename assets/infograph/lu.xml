<!-- Gaussian elimination without pivoting. Step k finds each row's multiplier and subtracts row k from it. -->
<algo title="LU factorisation">
  <params>
    <param name="n" type="int" value="4"/>
  </params>
  <view spacing="3.2,-1.15,1.15" yaw="-36" pitch="13"/>
  <block dims="3">
    <arg name="k" val="1..n-1"/>
    <arg name="i" val="k+1..n"/>
    <arg name="j" val="k..n"/>
    <vertex condition="j > k" type="1" label="multiply and subtract">
      <in src="k-1, i, j" condition="k > 1"/>
      <in src="k, i, k"/>
      <in src="k-1, k, j" condition="k > 1"/>
    </vertex>
    <vertex condition="j = k" type="4" label="divide">
      <in src="k-1, i, j" condition="k > 1"/>
      <in src="k-1, k, k" condition="k > 1"/>
    </vertex>
  </block>
</algo>
