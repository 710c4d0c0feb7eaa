// Sequences as relations from ordered index atoms to `elem`. The scope of SeqIdx is the greatest length,
// and whatever an operation pushes past the final index is lost.
module util/seqrel[elem]

open util/integer
open util/ordering[SeqIdx] as ord

sig SeqIdx {}

fun firstIdx: SeqIdx { ord/first }
fun finalIdx: SeqIdx { ord/last }

pred isSeq[s: SeqIdx -> elem] {
  s in SeqIdx -> lone elem
  this/inds[s] in ord/first + this/inds[s].(ord/next)
}

pred isEmpty[s: SeqIdx -> elem] { no s }
pred hasDups[s: SeqIdx -> elem] { #(s.elem) > #(SeqIdx.s) }

fun inds[s: SeqIdx -> elem]: set SeqIdx { s.elem }
fun elems[s: SeqIdx -> elem]: set elem { s[SeqIdx] }
fun lastIdx[s: SeqIdx -> elem]: lone SeqIdx { ord/max[s.elem] }
fun afterLastIdx[s: SeqIdx -> elem]: lone SeqIdx { ord/min[SeqIdx - s.elem] }
fun first[s: SeqIdx -> elem]: lone elem { (ord/first).s }
fun last[s: SeqIdx -> elem]: lone elem { this/lastIdx[s].s }

fun indsOf[s: SeqIdx -> elem, item: elem]: set SeqIdx { s.item }
fun idxOf[s: SeqIdx -> elem, item: elem]: lone SeqIdx { ord/min[s.item] }
fun lastIdxOf[s: SeqIdx -> elem, item: elem]: lone SeqIdx { ord/max[s.item] }

fun rest[s: SeqIdx -> elem]: SeqIdx -> elem { s[ord/next] }
fun butlast[s: SeqIdx -> elem]: SeqIdx -> elem { SeqIdx <: s - this/lastIdx[s] <: s }

fun setAt[s: SeqIdx -> elem, index: SeqIdx, item: elem]: SeqIdx -> elem { s ++ (index -> item) }
fun add[s: SeqIdx -> elem, item: elem]: SeqIdx -> elem { s ++ (this/afterLastIdx[s] -> item) }

fun insert[s: SeqIdx -> elem, index: SeqIdx, item: elem]: SeqIdx -> elem {
  let kept = ord/prevs[index], moved = index + ord/nexts[index] |
    kept <: s + (ord/prev :> moved).s + index -> item
}

fun delete[s: SeqIdx -> elem, index: SeqIdx]: SeqIdx -> elem {
  let kept = ord/prevs[index], moved = ord/nexts[index] | kept <: s + (ord/next :> moved).s
}

// After an empty `front`, `back` starts at the second index, as it does in the Analyzer.
fun append[front, back: SeqIdx -> elem]: SeqIdx -> elem {
  let length = #ord/prevs[this/lastIdx[front]] fun/add 1 |
    front + { new, old: SeqIdx | (#ord/prevs[old] fun/add length) = #ord/prevs[new] }.back
}

// Both ends are included.
fun subseq[s: SeqIdx -> elem, start, end: SeqIdx]: SeqIdx -> elem {
  let origin = { new, old: SeqIdx | (#ord/prevs[old] fun/sub #ord/prevs[start]) = #ord/prevs[new] } |
    (origin - SeqIdx -> ord/nexts[end]).s
}
