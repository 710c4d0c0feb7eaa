// Where overflow is prevented, the Analyzer's answer can depend on how a formula is written.
// Every `expect` is what it answers.
sig A { v: lone Int }
var sig Lit in A {}

run premiseOverflowsToFalse { plus[7, 1] = 0 implies some none } expect 1
run negationOverflowsToFalse { not plus[7, 1] = 0 or some none } expect 0
run sideOfIffOverflowsToFalse { plus[7, 1] = 0 iff some none } expect 1
check negatedPremiseInATrace { 0 !< 9 implies some none } expect 1
run closedConditionTakesABranch { Int < 1 implies some none else some none } expect 0
run varConditionTakesNeither { plus[#Lit, 7] > 7 implies some none else some none } expect 1
run skolemConditionTakesNeither { some a: A | plus[a.v, 1] < 1 implies no a else no a } expect 1
check conditionInATrace { always (Int < 1 implies some none) } expect 1

run onlyIntItselfIsPassedOver { all i: Int - 0 | plus[i, 1] > i } expect 0
run atomsAreNotPassedOver { some A and all a: A | a.v = 7 and plus[a.v, 1] < 0 } expect 0
run negatedSomeIsUniversal { not (some i: Int | plus[i, 1] < i) } expect 1
run comprehensionStartsAfresh { some s: set A | s not in { a: A | 9 = 9 } } expect 1

run unionDropsAVoidLiteral { some a: A | a.v = 1 + 9 } expect 1
run unionDropsAVoidIntersection { 1 = Int & 9 + 1 } expect 1
run overrideDropsAVoidTuple { 0 -> A = 0 -> A ++ 9 -> A } expect 1
run reflexiveClosureDropsIt { some i: 1.*(Int -> 8) | some i } expect 1
run voidIsLone { lone 9 -> A } expect 1
check voidIsNotOne { one 9 -> A implies some none } expect 0
run aNumberIsNotInVoid { 3 !in 9 } expect 1
run aVoidLiteralAloneOverflows { some a: A | a.v = 9 } expect 0

run countOfANumberIsOne { #3 = 1 } expect 1
run countOfANumberIsTheNumber { #3 > 2 } expect 1
run countOfANumberAsASet { #2 in 2 } expect 1
run countOfANumberInAUnion { (#2) + 5 = 1 + 5 } expect 1
run countOfANumberAsAnArgument { plus[#3, 0] = 3 } expect 1
run oneBitCannotCount { #A = 0 } for 3 but 1 Int expect 0
