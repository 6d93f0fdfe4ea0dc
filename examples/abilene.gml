# The Abilene backbone of Internet2 in February 2005.
# Its cities and links are those recorded by the Internet Topology Zoo
# (Knight, Nguyen, Falkner, Bowden and Roughan; CC BY 4.0), numbered here from west to east.
graph [
  label "Abilene"

  node [ id 1 label "Seattle" ]
  node [ id 2 label "Sunnyvale" ]
  node [ id 3 label "Los Angeles" ]
  node [ id 4 label "Denver" ]
  node [ id 5 label "Houston" ]
  node [ id 6 label "Kansas City" ]
  node [ id 7 label "Chicago" ]
  node [ id 8 label "Indianapolis" ]
  node [ id 9 label "Atlanta" ]
  node [ id 10 label "Washington DC" ]
  node [ id 11 label "New York" ]

  edge [ source 1 target 2 ]
  edge [ source 1 target 4 ]
  edge [ source 2 target 3 ]
  edge [ source 2 target 4 ]
  edge [ source 3 target 5 ]
  edge [ source 4 target 6 ]
  edge [ source 5 target 6 ]
  edge [ source 5 target 9 ]
  edge [ source 6 target 8 ]
  edge [ source 7 target 8 ]
  edge [ source 7 target 11 ]
  edge [ source 8 target 9 ]
  edge [ source 9 target 10 ]
  edge [ source 10 target 11 ]
]
