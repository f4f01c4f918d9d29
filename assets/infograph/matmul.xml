<!-- C = AB. A lies on the face j = 0 and B on the face i = 0; each sum runs along k and ends in C. -->
<algo title="Matrix multiplication">
  <params>
    <param name="n" type="int" value="3"/>
  </params>
  <view axes="k,i,j" spacing="3.2,1.1,1.15" yaw="-36" pitch="15"/>
  <block dims="3">
    <arg name="i" val="0..n"/>
    <arg name="j" val="0..n"/>
    <arg name="k" val="1..n+1"/>
    <vertex condition="(i = 0 xor j = 0) and k &lt;= n" type="0"/>
    <vertex condition="i > 0 and j > 0 and k &lt;= n" type="1" label="multiply and add">
      <in src="i, 0, k"/>
      <in src="0, j, k"/>
      <in src="i, j, k-1" condition="k > 1"/>
    </vertex>
    <vertex condition="i > 0 and j > 0 and k > n" type="0">
      <in src="i, j, n"/>
    </vertex>
  </block>
</algo>
