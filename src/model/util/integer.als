// Open in every model. Arithmetic and comparisons sum their arguments; `zero` alone compares sets.
module util/integer

fun plus[a, b: Int]: Int { a fun/add b }
fun add[a, b: Int]: Int { a fun/add b }
fun minus[a, b: Int]: Int { a fun/sub b }
fun sub[a, b: Int]: Int { a fun/sub b }
fun mul[a, b: Int]: Int { a fun/mul b }
fun div[a, b: Int]: Int { a fun/div b }
fun rem[a, b: Int]: Int { a fun/rem b }
fun negate[a: Int]: Int { 0 fun/sub a }
fun signum[a: Int]: Int { a < 0 => (0 fun/sub 1) else a > 0 => 1 else 0 }
fun larger[a, b: Int]: Int { a < b => int[b] else int[a] }
fun smaller[a, b: Int]: Int { a < b => int[a] else int[b] }

pred eq[a, b: Int] { int[a] = int[b] }
pred lt[a, b: Int] { a < b }
pred lte[a, b: Int] { a =< b }
pred gt[a, b: Int] { a > b }
pred gte[a, b: Int] { a >= b }
pred zero[a: Int] { 0 = a }
pred pos[a: Int] { 0 < a }
pred neg[a: Int] { 0 > a }
pred nonpos[a: Int] { 0 >= a }
pred nonneg[a: Int] { 0 =< a }

fun min: one Int { fun/min }
fun max: one Int { fun/max }
fun next: Int -> Int { fun/next }
fun prev: Int -> Int { ~fun/next }
fun nexts[a: Int]: set Int { a.^fun/next }
fun prevs[a: Int]: set Int { ^fun/next.a }
fun min[s: set Int]: lone Int { s - s.^fun/next }
fun max[s: set Int]: lone Int { s - ^fun/next.s }

// Positions along `step`, from 0.
fun elem2int[x: univ, step: univ -> univ]: lone Int { #(^step.x) }
fun int2elem[a: Int, step: univ -> univ, s: set univ]: lone s { { x: s | int[a] = #(^step.x) } }
