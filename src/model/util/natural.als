// Natural numbers as ordered atoms: each stands for the number of atoms before it.
// A result that is not among the atoms is the empty set.
module util/natural

private open util/ordering[Natural] as ord
private open util/integer as integer

sig Natural {}
one sig Zero in Natural {}
lone sig One in Natural {}

// With a single Natural, One is left free.
fact {
  Zero = ord/first
  no Zero.(ord/next) - One
}

private fun below[n: Natural]: set Natural { ord/prevs[n] }

fun inc[n: Natural]: lone Natural { n.(ord/next) }
fun dec[n: Natural]: lone Natural { (ord/next).n }

fun add[a, b: Natural]: lone Natural { { c: Natural | (#below[a] fun/add #below[b]) = #below[c] } }
fun sub[a, b: Natural]: lone Natural { { c: Natural | (#below[c] fun/add #below[b]) = #below[a] } }
fun mul[a, b: Natural]: lone Natural { { c: Natural | #(below[a] -> below[b]) = #below[c] } }

// Exact division: empty when there is a remainder, and every number for Zero by Zero.
fun div[a, b: Natural]: lone Natural { { c: Natural | #(below[c] -> below[b]) = #below[a] } }

pred lt[a, b: Natural] { a in below[b] }
pred gt[a, b: Natural] { a in ord/nexts[b] }
pred lte[a, b: Natural] { a = b or this/lt[a, b] }
pred gte[a, b: Natural] { a = b or this/gt[a, b] }

fun min[numbers: set Natural]: lone Natural { numbers - ord/nexts[numbers] }
fun max[numbers: set Natural]: lone Natural { numbers - below[numbers] }
