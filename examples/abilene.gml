# The Abilene backbone of Internet2 in February 2005.
# Its cities and links are those recorded by the Internet Topology Zoo
# (Knight, Nguyen, Falkner, Bowden and Roughan; CC BY 4.0), numbered here from west to east.
graph [
  label "Abilene"

  node [ id 1 label "Seattle" Longitude -122.3 Latitude 47.6 ]
  node [ id 2 label "Sunnyvale" Longitude -122.0 Latitude 37.4 ]
  node [ id 3 label "Los Angeles" Longitude -118.2 Latitude 34.1 ]
  node [ id 4 label "Denver" Longitude -105.0 Latitude 39.7 ]
  node [ id 5 label "Houston" Longitude -95.4 Latitude 29.8 ]
  node [ id 6 label "Kansas City" Longitude -94.6 Latitude 39.1 ]
  node [ id 7 label "Chicago" Longitude -87.7 Latitude 41.9 ]
  node [ id 8 label "Indianapolis" Longitude -86.2 Latitude 39.8 ]
  node [ id 9 label "Atlanta" Longitude -84.4 Latitude 33.7 ]
  node [ id 10 label "Washington DC" Longitude -77.0 Latitude 38.9 ]
  node [ id 11 label "New York" Longitude -74.0 Latitude 40.7 ]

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
