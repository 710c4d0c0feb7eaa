// Shapes of a directed graph whose vertices are all of `node`.
module util/graph[node]

open util/relation as rel

pred undirected[edges: node -> node] { edges = ~edges }
pred noSelfLoops[edges: node -> node] { rel/irreflexive[edges] }

// A path joins any two nodes: `strongly` along the edges, `weakly` in either direction.
pred stronglyConnected[edges: node -> node] { node -> node in *edges }
pred weaklyConnected[edges: node -> node] { this/stronglyConnected[edges + ~edges] }

// Every node can be reached from `start`.
pred rootedAt[edges: node -> node, start: node] { no node - start - start.^edges }

// One cycle through all nodes, and no other edge.
pred ring[edges: node -> node] { rel/function[edges, node] and this/stronglyConnected[edges] }

pred dag[edges: node -> node] { rel/irreflexive[node <: ^edges] }

// Edges lead from parent to child. With no node at all there is a tree too.
pred forest[edges: node -> node] { rel/injective[edges, node] and this/dag[edges] }
pred tree[edges: node -> node] { lone node - univ.edges and this/forest[edges] }
pred treeRootedAt[edges: node -> node, start: node] { this/rootedAt[edges, start] and this/forest[edges] }

// The nodes that no node leads to, those that lead to some node, and those that lead to none.
fun roots[edges: node -> node]: set node { { n: node | no node & ^edges.n } }
fun innerNodes[edges: node -> node]: set node { node & ^edges.node }
fun leaves[edges: node -> node]: set node { node - this/innerNodes[edges] }
