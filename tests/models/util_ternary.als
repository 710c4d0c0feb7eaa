open util/ternary

sig A { r: B -> C }
sig B {}
sig C {}

check columns { dom[r] = r.C.B and mid[r] = A.r.C and ran[r] = B.(A.r) } expect 0
check adjacentPairs { select12[r] = r.C and select23[r] = A.r } expect 0
check outerPair { select13[r] = { a: A, c: C | some b: B | a -> b -> c in r } } expect 0
check flipFirstTwo { flip12[r] = { b: B, a: A, c: C | a -> b -> c in r } } expect 0
check flipEnds { flip13[r] = { c: C, b: B, a: A | a -> b -> c in r } } expect 0
check flipLastTwo { flip23[r] = { a: A, c: C, b: B | a -> b -> c in r } } expect 0
check flippingTwice { flip12[flip12[r]] = r } for 2 expect 0
run projectionLosesTuples { #r = 2 and one select13[r] } for 2 expect 1
