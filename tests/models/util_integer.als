open util/integer

one sig A, B, C {}

fun chain: univ -> univ { A -> B + B -> C }

check addition { plus[2, 3] = 5 and add[2, -3] = -1 } expect 0
check subtraction { minus[2, 3] = -1 and sub[2, -3] = 5 } expect 0
check product { mul[-2, 3] = -6 } expect 0
check quotient { div[7, -2] = -3 and rem[7, -2] = 1 } expect 0
check negation { negate[3] = -3 and negate[0] = 0 } expect 0
run negatingTheLeastOverflows { some i: Int | i = -8 and negate[i] < 0 } expect 0
run divisionByZero { some i, j: Int | div[i, 0] = j } expect 0
check sign { signum[-5] = -1 and signum[0] = 0 and signum[6] = 1 } expect 0
check extremesOfTwo { larger[-1, 2] = 2 and smaller[-1, 2] = -1 } expect 0
check argumentsAreSummed { plus[1 + 2, 4] = 7 and larger[1 + 2, 2] = 3 and eq[1 + 2, 3] } expect 0
check strict { all a, b: Int | (lt[a, b] iff a < b) and (gt[a, b] iff a > b) } expect 0
check weak { all a, b: Int | (lte[a, b] iff a =< b) and (gte[a, b] iff a >= b) } expect 0
check signs { all a: Int | (pos[a] iff a > 0) and (neg[a] iff a < 0) and (zero[a] iff a = 0) } expect 0
check weakSigns { all a: Int | (nonpos[a] iff not pos[a]) and (nonneg[a] iff not neg[a]) } expect 0
check zeroComparesSets { not zero[none] and eq[none, 0] } expect 0
check bounds { min = -8 and max = 7 } expect 0
check boundsFollowTheBitWidth { min = -4 and max = 3 } for 3 but 3 Int expect 0
check neighbours { 2.next = 3 and 2.prev = 1 and no 7.next and no prev[-8] } expect 0
check ranges { nexts[5] = 6 + 7 and prevs[-7] = -8 } expect 0
check extremesOfASet { min[3 + 1 + 2] = 1 and max[3 + 1 + 2] = 3 and no min[none] and no max[none] } expect 0
check positionOfAnAtom { elem2int[A, chain] = 0 and elem2int[C, chain] = 2 } expect 0
check atomAtAPosition { int2elem[1, chain, A + B + C] = B and no int2elem[3, chain, A + B + C] } expect 0
run someSum { some a, b: Int | pos[a] and neg[b] and zero[plus[a, b]] } expect 1
