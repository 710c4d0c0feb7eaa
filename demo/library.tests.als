// Tests of library.als.

run oneLoan {
  some emma: Title | some c: Copy | some ann: Member {
    Title = emma  Copy = c  Member = ann
    no Reference  no Suspended  title = c->emma  loans = ann->c  no holds
  }
} expect 1

run twoBorrowersOfOneCopy {
  some emma: Title | some c: Copy | some disj ann, bob: Member {
    Title = emma  Copy = c  Member = ann + bob
    no Reference  no Suspended  title = c->emma  loans = ann->c + bob->c  no holds
  }
} expect 0

run aCopyEach {
  some emma: Title | some disj c1, c2: Copy | some disj ann, bob: Member {
    Title = emma  Copy = c1 + c2  Member = ann + bob
    no Reference  no Suspended  title = c1->emma + c2->emma  loans = ann->c1 + bob->c2
    no holds
  }
} expect 1

run bothCopiesToOneMember {
  some emma: Title | some disj c1, c2: Copy | some ann: Member {
    Title = emma  Copy = c1 + c2  Member = ann
    no Reference  no Suspended  title = c1->emma + c2->emma  loans = ann->c1 + ann->c2
    no holds
  }
} expect 0

run twoTitlesToOneMember {
  some disj emma, kim: Title | some disj c1, c2: Copy | some ann: Member {
    Title = emma + kim  Copy = c1 + c2  Member = ann
    no Reference  no Suspended  title = c1->emma + c2->kim  loans = ann->c1 + ann->c2
    no holds
  }
} expect 1

run referenceCopyOnLoan {
  some emma: Title | some c: Copy | some ann: Member {
    Title = emma  Copy = c  Member = ann
    Reference = c  no Suspended  title = c->emma  loans = ann->c  no holds
  }
} expect 0

run holdOnATitleThatIsOut {
  some emma: Title | some c: Copy | some disj ann, bob: Member {
    Title = emma  Copy = c  Member = ann + bob
    no Reference  no Suspended  title = c->emma  loans = ann->c  holds = bob->emma
  }
} expect 1

run holdWhileTheReferenceCopyIsIn {
  some emma: Title | some disj c1, c2: Copy | some disj ann, bob: Member {
    Title = emma  Copy = c1 + c2  Member = ann + bob
    Reference = c2  no Suspended  title = c1->emma + c2->emma  loans = ann->c1
    holds = bob->emma
  }
} expect 1

run twoMembersWaitForEachOther {
  some disj emma, kim: Title | some disj c1, c2: Copy | some disj ann, bob: Member {
    Title = emma + kim  Copy = c1 + c2  Member = ann + bob
    no Reference  no Suspended  title = c1->emma + c2->kim  loans = ann->c1 + bob->c2
    holds = ann->kim + bob->emma
  }
} expect 1

run holdOnATitleWithNoCopies {
  some emma: Title | some ann: Member {
    Title = emma  no Copy  Member = ann
    no Reference  no Suspended  no title  no loans  holds = ann->emma
  }
} expect 1

run holdOnATitleOnTheShelf {
  some emma: Title | some c: Copy | some ann: Member {
    Title = emma  Copy = c  Member = ann
    no Reference  no Suspended  title = c->emma  no loans  holds = ann->emma
  }
} expect 0

run holdWhileASecondCopyIsIn {
  some emma: Title | some disj c1, c2: Copy | some disj ann, bob: Member {
    Title = emma  Copy = c1 + c2  Member = ann + bob
    no Reference  no Suspended  title = c1->emma + c2->emma  loans = ann->c1
    holds = bob->emma
  }
} expect 0

run holdOnOnesOwnLoan {
  some emma: Title | some c: Copy | some ann: Member {
    Title = emma  Copy = c  Member = ann
    no Reference  no Suspended  title = c->emma  loans = ann->c  holds = ann->emma
  }
} expect 0

run suspendedMemberKeepsALoan {
  some emma: Title | some c: Copy | some ann: Member {
    Title = emma  Copy = c  Member = ann
    no Reference  Suspended = ann  title = c->emma  loans = ann->c  no holds
  }
} expect 1

run suspendedMemberHolds {
  some emma: Title | some ann: Member {
    Title = emma  no Copy  Member = ann
    no Reference  Suspended = ann  no title  no loans  holds = ann->emma
  }
} expect 0

run borrowFromTheShelf {
  some emma: Title | some c: Copy | some ann: Member {
    Title = emma  Copy = c  Member = ann
    no Reference  no Suspended  title = c->emma  no loans  no holds
    mayBorrow[ann, c]
  }
} expect 1

run borrowWhileSuspended {
  some emma: Title | some c: Copy | some ann: Member {
    Title = emma  Copy = c  Member = ann
    no Reference  Suspended = ann  title = c->emma  no loans  no holds
    mayBorrow[ann, c]
  }
} expect 0

run borrowASecondCopy {
  some emma: Title | some disj c1, c2: Copy | some ann: Member {
    Title = emma  Copy = c1 + c2  Member = ann
    no Reference  no Suspended  title = c1->emma + c2->emma  loans = ann->c1  no holds
    mayBorrow[ann, c2]
  }
} expect 0

run onlyTheFreeCopyIsAvailable {
  some emma: Title | some disj c1, c2: Copy | some ann: Member {
    Title = emma  Copy = c1 + c2  Member = ann
    no Reference  no Suspended  title = c1->emma + c2->emma  loans = ann->c1  no holds
    available[emma] = c2
  }
} expect 1

run aQueueCanForm { some t: Member.loans.title | #holds.t = 2 } expect 1

check nobodyJumpsTheQueue { all m: Member, c: Copy | mayBorrow[m, c] implies no holds.(c.title) } expect 0

check loansAreNotAvailable { no available[Title] & Member.loans } expect 0
