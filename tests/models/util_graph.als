open util/graph[Town]

sig Town { road: set Town }

check undirectedIsSymmetric { undirected[road] iff road = ~road } expect 0
check noSelfLoopsAvoidsIden { noSelfLoops[road] iff all t: Town | t not in t.road } expect 0
check strongImpliesWeak { stronglyConnected[road] implies weaklyConnected[road] } expect 0
run weakWithoutStrong { weaklyConnected[road] and not stronglyConnected[road] } expect 1
run islands { not weaklyConnected[road] } expect 1
check strongIsRootedEverywhere { stronglyConnected[road] iff all t: Town | rootedAt[road, t] } expect 0
run ringOfThree { ring[road] and #Town = 3 } expect 1
check ringHasOneRoadEach { ring[road] implies #road = #Town } expect 0
run twoLoopsAreNoRing { ring[road] and #Town = 2 and road in iden } expect 0
check dagHasNoCycle { dag[road] iff no ^road & iden } expect 0
run dagWithTwoParents { dag[road] and not forest[road] } expect 1
run forestOfTwoTrees { forest[road] and not tree[road] } expect 1
run emptyTree { tree[road] and no Town } expect 1
check treeHasItsRoot { some Town implies (tree[road] iff some t: Town | treeRootedAt[road, t]) } expect 0
check rootsHaveNoParent { roots[road] = Town - Town.road } expect 0
check leavesHaveNoChild { leaves[road] = Town - road.Town } expect 0
check innerNodesHaveAChild { innerNodes[road] = road.Town } expect 0
check relationIsOpenedToo { dom[road] = road.Town } expect 0
