// `#` counts a set, but gives a number back as it is. Every `expect` is what the Analyzer answers.
fun size[x: set Int]: Int { #x }
pred several[x: set Int] { #x > 1 }
pred single[x: set Int] { #x = 1 }

run result { size[3] = 3 } expect 1
run aSetIsCounted { size[3 + 4] = 2 } expect 1
run anAtomIsCounted { some i: Int | several[i] } expect 0
run compared { several[3] } expect 1
run equated { single[3] } expect 1
