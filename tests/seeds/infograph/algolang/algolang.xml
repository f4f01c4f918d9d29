<?xml version="1.0"?>
<algo><params><param name="n" type="int" value="3"/></params>
<block id="a" dims="2"><arg name="i" val="1..n"/><arg name="j" val="i..n+1"/>
<vertex condition="i &gt; 1 and (j % 2 == 0 || !(i = j))" type="1"><in src="i-1,max(j-1,2^0)"/></vertex>
<vertex condition="i == 1" type="0"/></block>
<!-- second -->
<block id="b" dims="1"><arg name="k" val="1..n/2+1"/>
<block dims="1"><arg name="m" val="1..2"/><vertex type="2"><in bsrc="a" src="k,n"/><in src="m-1"/></vertex></block></block></algo>
