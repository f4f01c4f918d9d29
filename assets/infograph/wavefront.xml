<!-- Each point needs its three lower neighbours, as in Gauss-Seidel iteration, so the levels are slanted planes. -->
<algo title="Wavefront in three dimensions">
  <params>
    <param name="n" type="int" value="4"/>
  </params>
  <block dims="3">
    <arg name="i" val="1..n"/>
    <arg name="j" val="1..n"/>
    <arg name="k" val="1..n"/>
    <vertex condition="" type="1" label="operation">
      <in src="i-1, j, k" condition="i > 1"/>
      <in src="i, j-1, k" condition="j > 1"/>
      <in src="i, j, k-1" condition="k > 1"/>
    </vertex>
  </block>
</algo>
