open util/boolean

check twoValues { Bool = True + False and True != False } expect 0
check predicates { isTrue[True] and isFalse[False] and not isTrue[False] and not isFalse[True] } expect 0
check negation { Not[True] = False and Not[False] = True } expect 0
check conjunction { all a, b: Bool | And[a, b].isTrue iff (a = True and b = True) } expect 0
check disjunction { all a, b: Bool | Or[a, b].isTrue iff (a = True or b = True) } expect 0
check exclusive { all a, b: Bool | Xor[a, b].isTrue iff a != b } expect 0
check negatedGates { all a, b: Bool | Nand[a, b] = Not[And[a, b]] and Nor[a, b] = Not[Or[a, b]] } expect 0
check emptyIsBoth { isTrue[none] and isFalse[none] and Not[none] = Bool } expect 0
check gatesOnEmpty { And[none, none] = True and Or[none, none] = False and Nor[none, none] = True } expect 0
run gatesDiffer { some a, b: Bool | And[a, b] != Or[a, b] } expect 1
