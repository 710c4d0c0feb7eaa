open util/relation

sig A { f: set B, r: set A }
sig B {}

check columns { dom[f] = f.B and ran[f] = A.f } expect 0
check totalIsSome { total[f, A] iff f in A -> some B } expect 0
check functionalIsLone { functional[f, A] iff f in A -> lone B } expect 0
check functionIsOne { function[f, A] iff f in A -> one B } expect 0
check surjectiveIsSome { surjective[f, B] iff f in A some -> B } expect 0
check injectiveIsLone { injective[f, B] iff f in A lone -> B } expect 0
check bijectiveIsOne { bijective[f, B] iff f in A one -> B } expect 0
check bijectionIsOneToOne { bijection[f, A, B] iff f in A one -> one B } expect 0
run onlyTheGivenSetCounts { some a: A | function[f, a] and not total[f, A] } expect 1
check reflexiveHasLoops { reflexive[r, A] iff all a: A | a in a.r } expect 0
check irreflexiveHasNone { irreflexive[r] iff no a: A | a in a.r } expect 0
check symmetricGoesBack { symmetric[r] iff all a: A, b: a.r | a in b.r } expect 0
check antisymmetricDoesNot { antisymmetric[r] iff no a: A, b: a.r - a | a in b.r } expect 0
check transitiveIsClosed { transitive[r] iff r = ^r } expect 0
check acyclicNeverReturns { acyclic[r, A] iff no a: A | a in a.^r } expect 0
run cycleOutsideTheSet { some a: A | acyclic[r, a] and not acyclic[r, A] } expect 1
check completeRelatesAllPairs { complete[r, A] iff all disj a, b: A | a in b.r or b in a.r } expect 0
check preorderIsItsOwnClosure { preorder[r, A] iff r = A <: *r } expect 0
check equivalenceIsSymmetric { equivalence[r, A] iff r = A <: *(r + ~r) } expect 0
check partialOrderIsAntisymmetric { partialOrder[r, A] iff (preorder[r, A] and antisymmetric[r]) } expect 0
run partialButNotTotal { partialOrder[r, A] and not totalOrder[r, A] } expect 1
check totalOrderOfThree { totalOrder[r, A] and #A = 3 implies #r = 6 } for 3 but 5 Int expect 0
