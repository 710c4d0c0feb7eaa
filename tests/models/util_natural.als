open util/natural as nat

fun two: Natural { inc[One] }
fun three: Natural { inc[two] }
fun four: Natural { inc[three] }

check counting { inc[Zero] = One and dec[One] = Zero and no dec[Zero] and no inc[four] } for 5 expect 0
check addition { nat/add[One, two] = three and no nat/add[two, three] } for 5 expect 0
check subtraction { nat/sub[three, One] = two and no nat/sub[One, two] } for 5 expect 0
check product { nat/mul[two, two] = four and nat/mul[Zero, three] = Zero } for 5 expect 0
check exactDivision { nat/div[four, two] = two and no nat/div[three, two] } for 5 but 6 Int expect 0
check zeroByZeroIsAnything { nat/div[Zero, Zero] = Natural } for 5 expect 0
check strict { nat/lt[One, two] and nat/gt[two, One] and not nat/lt[One, One] } for 5 expect 0
check weak { nat/lte[One, One] and nat/gte[two, One] and not nat/gte[One, two] } for 5 expect 0
check extremes { nat/min[One + three] = One and nat/max[One + three] = three } for 5 expect 0
run scopeIsExact { #Natural = 4 } for 5 expect 0
run aSingleNumberWithoutOne { no One } for 1 expect 1
run aSingleNumberThatIsOneToo { One = Zero } for 1 expect 1
