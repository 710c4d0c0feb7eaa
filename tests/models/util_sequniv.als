abstract sig Letter {}
one sig A, B extends Letter {}
one sig Page { word: seq Letter }

fun ab: Int -> Letter { 0 -> A + 1 -> B }
fun aba: Int -> Letter { ab + 2 -> A }

check sequences { isSeq[ab] and isSeq[Page.word] } for 3 expect 0
check gapsAndClashes { not isSeq[1 -> A] and not isSeq[0 -> Letter] and not isSeq[aba + 3 -> A] } for 3 expect 0
check emptiness { Page.word.isEmpty iff no Page.word } for 3 expect 0
check duplicates { aba.hasDups and not ab.hasDups } for 3 expect 0
check columns { ab.inds = 0 + 1 and ab.elems = Letter } for 3 expect 0
check ends { ab.first = A and ab.last = B and ab.lastIdx = 1 } for 3 expect 0
check room { ab.afterLastIdx = 2 and no aba.afterLastIdx } for 3 expect 0
check search { aba.idxOf[A] = 0 and aba.lastIdxOf[A] = 2 and aba.indsOf[A] = 0 + 2 } for 3 expect 0
check trimming { ab.rest = 0 -> B and aba.butlast = ab } for 3 expect 0
check adding { ab.add[A] = aba and aba.add[B] = aba } for 3 expect 0
check replacing { ab.setAt[1, A] = (0 + 1) -> A } for 3 expect 0
check insertingDropsTheOverflow { aba.insert[0, B] = 0 -> B + 1 -> A + 2 -> B } for 3 expect 0
check deleting { aba.delete[1] = (0 + 1) -> A } for 3 expect 0
check appending { ab.append[ab] = aba and append[none -> none, ab] = ab } for 3 expect 0
check slicing { aba.subseq[1, 2] = 0 -> B + 1 -> A and no aba.subseq[2, 1] } for 3 expect 0
check indicesFollowTheScope { seq/Int = 0 + 1 } for 3 but 2 seq expect 0
run aPalindrome { #Page.word = 3 and Page.word.first = Page.word.last } for 3 expect 1
