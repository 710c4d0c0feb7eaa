open util/seqrel[Letter] as sr

abstract sig Letter {}
one sig A, B extends Letter {}

fun i0: SeqIdx { firstIdx }
fun i1: SeqIdx { SeqIdx - firstIdx - finalIdx }
fun i2: SeqIdx { finalIdx }
fun ab: SeqIdx -> Letter { i0 -> A + i1 -> B }
fun aba: SeqIdx -> Letter { ab + i2 -> A }

check sequences { sr/isSeq[ab] and sr/isSeq[none -> none] } expect 0
check gapsAndClashes { not sr/isSeq[i1 -> A] and not sr/isSeq[i0 -> Letter] } expect 0
check emptiness { sr/isEmpty[ab - ab] and not sr/isEmpty[ab] } expect 0
check duplicates { sr/hasDups[aba] and not sr/hasDups[ab] } expect 0
check columns { sr/inds[ab] = i0 + i1 and sr/elems[ab] = Letter } expect 0
check ends { sr/first[ab] = A and sr/last[ab] = B and sr/lastIdx[ab] = i1 } expect 0
check room { sr/afterLastIdx[ab] = i2 and no sr/afterLastIdx[aba] } expect 0
check search { sr/idxOf[aba, A] = i0 and sr/lastIdxOf[aba, A] = i2 and sr/indsOf[aba, A] = i0 + i2 } expect 0
check trimming { sr/rest[ab] = i0 -> B and sr/butlast[aba] = ab } expect 0
check adding { sr/add[ab, A] = aba and sr/add[aba, B] = aba } expect 0
check replacing { sr/setAt[ab, i1, A] = (i0 + i1) -> A } expect 0
check insertingDropsTheOverflow { sr/insert[aba, i0, B] = i0 -> B + i1 -> A + i2 -> B } expect 0
check deleting { sr/delete[aba, i1] = (i0 + i1) -> A } expect 0
check appending { sr/append[ab, ab] = aba } expect 0
check appendingToEmptyLeavesAGap { sr/append[none -> none, i0 -> A] = i1 -> A } expect 0
check slicing { sr/subseq[aba, i1, i2] = i0 -> B + i1 -> A and no sr/subseq[aba, i2, i1] } expect 0
run aFullSequence { some s: SeqIdx -> Letter | sr/isSeq[s] and #s = 3 } expect 1
