// Puts all atoms of `elem` in one line, which makes its scope exact.
module util/ordering[exactly elem]

// The engine recognises this shape: the first atom, then the successor relation.
private one sig Ord { First: set elem, Next: elem -> elem } { pred/totalOrder[elem, First, Next] }

fun first: one elem { Ord.First }
fun next: elem -> elem { Ord.Next }
fun prev: elem -> elem { ~(Ord.Next) }
fun last: one elem { elem - Ord.Next.elem }

// Everything strictly after, or before, some member of `x`.
fun nexts[x: elem]: set elem { x.^(Ord.Next) }
fun prevs[x: elem]: set elem { ^(Ord.Next).x }

// Not mirror images on sets: each holds when `a` is empty, but not when only `b` is.
pred lt[a, b: elem] { a in this/prevs[b] }
pred gt[a, b: elem] { a in this/nexts[b] }
pred lte[a, b: elem] { this/lt[a, b] or a = b }
pred gte[a, b: elem] { this/gt[a, b] or a = b }

fun smaller[a, b: elem]: elem { a in this/prevs[b] implies a else b }
fun larger[a, b: elem]: elem { a in this/prevs[b] implies b else a }

fun min[among: set elem]: lone elem { among - this/nexts[among] }
fun max[among: set elem]: lone elem { among - this/prevs[among] }

assert correct {
  all x: elem {
    lone x.(Ord.Next) and lone Ord.Next.x
    x not in this/nexts[x]
    this/prevs[x] + x + this/nexts[x] = elem
  }
  this/first = this/min[elem] and this/last = this/max[elem]
}
