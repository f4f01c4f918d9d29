<!-- Step k takes the root of the pivot, scales its column and updates the triangle that remains. -->
<algo title="Cholesky factorisation">
  <params>
    <param name="n" type="int" value="5"/>
  </params>
  <view axes="k,i,j" spacing="2.7,-1.15,1.35" yaw="-41" pitch="13"/>
  <block dims="3">
    <arg name="k" val="1..n"/>
    <arg name="j" val="k..n"/>
    <arg name="i" val="j..n"/>
    <vertex condition="j > k" type="1" label="multiply and subtract">
      <in src="k-1, j, i" condition="k > 1"/>
      <in src="k, k, i"/>
      <in src="k, k, j" condition="i != j"/>
    </vertex>
    <vertex condition="j = k and i > k" type="4" label="divide">
      <in src="k-1, j, i" condition="k > 1"/>
      <in src="k, k, k"/>
    </vertex>
    <vertex condition="i = k" type="2" label="square root">
      <in src="k-1, j, i" condition="k > 1"/>
    </vertex>
  </block>
</algo>
