// The operations behind `seq`: a sequence maps 0, 1, 2... to its items. `seq/Int` holds the indices that the
// scope allows, and whatever an operation pushes past them is lost.
module util/sequniv

open util/integer as ui

pred isSeq[s: Int -> univ] {
  s in seq/Int -> lone univ
  s.univ in 0 + s.univ.(ui/next)
}

pred isEmpty[s: Int -> univ] { no s }
pred hasDups[s: Int -> univ] { #(s.univ) > #(seq/Int.s) }

fun inds[s: Int -> univ]: set Int { s.univ }
fun elems[s: Int -> univ]: set (Int.s) { s[seq/Int] }
fun lastIdx[s: Int -> univ]: lone Int { ui/max[s.univ] }
fun afterLastIdx[s: Int -> univ]: lone Int { ui/min[seq/Int - s.univ] }
fun first[s: Int -> univ]: lone (Int.s) { 0.s }
fun last[s: Int -> univ]: lone (Int.s) { this/lastIdx[s].s }

fun indsOf[s: Int -> univ, item: univ]: set Int { s.item }
fun idxOf[s: Int -> univ, item: univ]: lone Int { ui/min[s.item] }
fun lastIdxOf[s: Int -> univ, item: univ]: lone Int { ui/max[s.item] }

fun rest[s: Int -> univ]: s { (seq/Int <: ui/next).s }
fun butlast[s: Int -> univ]: s { seq/Int <: s - this/lastIdx[s] <: s }

fun setAt[s: Int -> univ, index: Int, item: univ]: s + (seq/Int -> item) { s ++ (index -> item) }
fun add[s: Int -> univ, item: univ]: s + (seq/Int -> item) { s ++ (this/afterLastIdx[s] -> item) }

fun insert[s: Int -> univ, index: Int, item: univ]: s + (seq/Int -> item) {
  let kept = ui/prevs[index], moved = index + ui/nexts[index] |
    seq/Int <: (kept <: s + (ui/prev :> moved).s + index -> item)
}

fun delete[s: Int -> univ, index: Int]: s {
  let kept = ui/prevs[index], moved = ui/nexts[index] | kept <: s + (ui/next :> moved).s
}

fun append[front, back: Int -> univ]: front + back {
  let length = int[this/lastIdx[front]] fun/add 1 |
    some front implies front + { new, old: seq/Int | (int[old] fun/add length) = int[new] }.back else back
}

// Both ends are included.
fun subseq[s: Int -> univ, start, end: Int]: s {
  let origin = { new, old: seq/Int | (int[old] fun/sub start) = int[new] } | (origin :> (seq/Int - ui/nexts[end])).s
}
