graph [
  node [
    id 0
    label "ida"
    bipartite 0
  ]
  node [
    id 1
    label "jon"
    bipartite 0
  ]
  node [
    id 2
    label "kai"
    bipartite 0
  ]
  node [
    id 3
    label "l&#233;a"
    bipartite 0
  ]
  node [
    id 4
    label "max"
    bipartite 0
  ]
  node [
    id 5
    label "noor"
    bipartite 0
  ]
  node [
    id 6
    label "omar"
    bipartite 0
  ]
  node [
    id 7
    label "pia"
    bipartite 0
  ]
  node [
    id 8
    label "red"
    bipartite 1
  ]
  node [
    id 9
    label "green"
    bipartite 1
  ]
  node [
    id 10
    label "blue"
    bipartite 1
  ]
  node [
    id 11
    label "gold"
    bipartite 1
  ]
  edge [
    source 0
    target 8
  ]
  edge [
    source 1
    target 8
  ]
  edge [
    source 2
    target 8
  ]
  edge [
    source 2
    target 9
  ]
  edge [
    source 3
    target 9
  ]
  edge [
    source 3
    target 10
  ]
  edge [
    source 4
    target 10
  ]
  edge [
    source 5
    target 10
  ]
  edge [
    source 6
    target 11
  ]
  edge [
    source 7
    target 11
  ]
]
