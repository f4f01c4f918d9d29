graph [ directed 1 node [ id 7 label "a" graphics [ x 1 y 2 ] ] node [ id 8 label "b" ]
 edge [ source 7 target 8 value 2.5 ] edge [ source 8 target 7 value 4 ] ]
