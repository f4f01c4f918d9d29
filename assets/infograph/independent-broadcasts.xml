<!-- In each of m rows the first operation sends its result to all the others. -->
<algo title="Independent broadcasts">
  <params>
    <param name="n" type="int" value="7"/>
    <param name="m" type="int" value="3"/>
  </params>
  <view spacing="1,1.3,1"/>
  <block dims="2">
    <arg name="i" val="1..n"/>
    <arg name="j" val="1..m"/>
    <vertex condition="i > 1" type="1" label="receiver">
      <in src="1, j"/>
    </vertex>
    <vertex condition="i = 1" type="4" label="sender"/>
  </block>
</algo>
