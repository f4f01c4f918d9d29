<!-- Each entry under the diagonal is zeroed by a rotation of rows k and i: x' = cx - sy, y' = sx + cy. -->
<algo title="Givens QR">
  <params>
    <param name="n" type="int" value="4"/>
  </params>
  <view axes="j,i,k" spacing="1.2,-1.1,-3.8" yaw="39" pitch="11" open="0(1,3,3)"/>
  <block dims="3">
    <arg name="k" val="1..n-1"/>
    <arg name="i" val="k+1..n"/>
    <arg name="j" val="k..n"/>
    <vertex condition="j > k" macro="rotation">
      <in src="k, i-1, j" condition="i > k+1" input="1" output="1"/>
      <in src="k-1, k, j" condition="k > 1 and i = k+1" input="1" output="2"/>
      <in src="k, i, k" input="2"/>
      <in src="k, i, k" input="3"/>
      <in src="k-1, i, j" condition="k > 1" input="4" output="2"/>
    </vertex>
    <vertex condition="j = k" type="2" label="find c and s">
      <in src="k, i-1, k" condition="i > k+1"/>
      <in src="k-1, k, k" condition="k > 1 and i = k+1" output="2"/>
      <in src="k-1, i, k" condition="k > 1" output="2"/>
    </vertex>
  </block>
  <macro name="rotation">
    <block dims="2">
      <arg name="step" val="0..3"/>
      <arg name="row" val="1..4"/>
      <vertex condition="step = 0 and row = 1" type="0" label="x"/>
      <vertex condition="step = 0 and row = 2" type="0" label="c"/>
      <vertex condition="step = 0 and row = 3" type="0" label="s"/>
      <vertex condition="step = 0 and row = 4" type="0" label="y"/>
      <vertex condition="step = 1" type="1" label="multiply">
        <in src="0, if(row > 2, 4, 1)"/>
        <in src="0, if(row = 1 or row = 4, 2, 3)"/>
      </vertex>
      <vertex condition="step = 2 and (row = 2 or row = 3)" type="3" label="add">
        <in src="1, row-1"/>
        <in src="1, row+1"/>
      </vertex>
      <vertex condition="step = 3 and row = 2" type="0" label="x'">
        <in src="2, 2"/>
      </vertex>
      <vertex condition="step = 3 and row = 3" type="0" label="y'">
        <in src="2, 3"/>
      </vertex>
    </block>
  </macro>
</algo>
