<!-- Each of n x n results sums an m x m window of the image. The innermost index, q, is projected. -->
<algo title="Convolution, four loops deep">
  <params>
    <param name="n" type="int" value="2"/>
    <param name="m" type="int" value="2"/>
  </params>
  <view spacing="1.3,1,1.7" yaw="-58" pitch="15"/>
  <block id="image" label="image" dims="2">
    <arg name="i" val="1..n+m-1"/>
    <arg name="j" val="1..n+m-1"/>
    <vertex condition="" type="0"/>
  </block>
  <block id="sum" label="sums" dims="4">
    <arg name="i" val="1..n"/>
    <arg name="j" val="1..n"/>
    <arg name="p" val="0..m-1"/>
    <arg name="q" val="0..m-1"/>
    <vertex condition="" type="1" label="multiply and add">
      <in src="i+p, j+q" bsrc="image"/>
      <in src="i, j, p, q-1" condition="q > 0"/>
      <in src="i, j, p-1, m-1" condition="q = 0 and p > 0"/>
    </vertex>
  </block>
</algo>
