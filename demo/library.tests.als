// Tests of library.als.

run oneLoan {
  some emma: Title | some c: Copy | some ann: Member {
    Title = emma and Copy = c and Member = ann
    no Reference and no Suspended and title = c->emma and loans = ann->c and no holds
  }
} expect 1

run twoBorrowersOfOneCopy {
  some emma: Title | some c: Copy | some disj ann, bob: Member {
    Title = emma and Copy = c and Member = ann + bob
    no Reference and no Suspended and title = c->emma and loans = ann->c + bob->c and no holds
  }
} expect 0

run aCopyEach {
  some emma: Title | some disj c1, c2: Copy | some disj ann, bob: Member {
    Title = emma and Copy = c1 + c2 and Member = ann + bob
    no Reference and no Suspended and title = c1->emma + c2->emma and loans = ann->c1 + bob->c2
    no holds
  }
} expect 1

run bothCopiesToOneMember {
  some emma: Title | some disj c1, c2: Copy | some ann: Member {
    Title = emma and Copy = c1 + c2 and Member = ann
    no Reference and no Suspended and title = c1->emma + c2->emma and loans = ann->c1 + ann->c2
    no holds
  }
} expect 0

run twoTitlesToOneMember {
  some disj emma, kim: Title | some disj c1, c2: Copy | some ann: Member {
    Title = emma + kim and Copy = c1 + c2 and Member = ann
    no Reference and no Suspended and title = c1->emma + c2->kim and loans = ann->c1 + ann->c2
    no holds
  }
} expect 1

run referenceCopyOnLoan {
  some emma: Title | some c: Copy | some ann: Member {
    Title = emma and Copy = c and Member = ann
    Reference = c and no Suspended and title = c->emma and loans = ann->c and no holds
  }
} expect 0

run holdOnATitleThatIsOut {
  some emma: Title | some c: Copy | some disj ann, bob: Member {
    Title = emma and Copy = c and Member = ann + bob
    no Reference and no Suspended and title = c->emma and loans = ann->c and holds = bob->emma
  }
} expect 1

run holdWhileTheReferenceCopyIsIn {
  some emma: Title | some disj c1, c2: Copy | some disj ann, bob: Member {
    Title = emma and Copy = c1 + c2 and Member = ann + bob
    Reference = c2 and no Suspended and title = c1->emma + c2->emma and loans = ann->c1
    holds = bob->emma
  }
} expect 1

run twoMembersWaitForEachOther {
  some disj emma, kim: Title | some disj c1, c2: Copy | some disj ann, bob: Member {
    Title = emma + kim and Copy = c1 + c2 and Member = ann + bob
    no Reference and no Suspended and title = c1->emma + c2->kim and loans = ann->c1 + bob->c2
    holds = ann->kim + bob->emma
  }
} expect 1

run holdOnATitleWithNoCopies {
  some emma: Title | some ann: Member {
    Title = emma and no Copy and Member = ann
    no Reference and no Suspended and no title and no loans and holds = ann->emma
  }
} expect 1

run holdOnATitleOnTheShelf {
  some emma: Title | some c: Copy | some ann: Member {
    Title = emma and Copy = c and Member = ann
    no Reference and no Suspended and title = c->emma and no loans and holds = ann->emma
  }
} expect 0

run holdWhileASecondCopyIsIn {
  some emma: Title | some disj c1, c2: Copy | some disj ann, bob: Member {
    Title = emma and Copy = c1 + c2 and Member = ann + bob
    no Reference and no Suspended and title = c1->emma + c2->emma and loans = ann->c1
    holds = bob->emma
  }
} expect 0

run holdOnOnesOwnLoan {
  some emma: Title | some c: Copy | some ann: Member {
    Title = emma and Copy = c and Member = ann
    no Reference and no Suspended and title = c->emma and loans = ann->c and holds = ann->emma
  }
} expect 0

run suspendedMemberKeepsALoan {
  some emma: Title | some c: Copy | some ann: Member {
    Title = emma and Copy = c and Member = ann
    no Reference and Suspended = ann and title = c->emma and loans = ann->c and no holds
  }
} expect 1

run suspendedMemberHolds {
  some emma: Title | some ann: Member {
    Title = emma and no Copy and Member = ann
    no Reference and Suspended = ann and no title and no loans and holds = ann->emma
  }
} expect 0

run borrowFromTheShelf {
  some emma: Title | some c: Copy | some ann: Member {
    Title = emma and Copy = c and Member = ann
    no Reference and no Suspended and title = c->emma and no loans and no holds
    mayBorrow[ann, c]
  }
} expect 1

run borrowWhileSuspended {
  some emma: Title | some c: Copy | some ann: Member {
    Title = emma and Copy = c and Member = ann
    no Reference and Suspended = ann and title = c->emma and no loans and no holds
    mayBorrow[ann, c]
  }
} expect 0

run borrowASecondCopy {
  some emma: Title | some disj c1, c2: Copy | some ann: Member {
    Title = emma and Copy = c1 + c2 and Member = ann
    no Reference and no Suspended and title = c1->emma + c2->emma and loans = ann->c1 and no holds
    mayBorrow[ann, c2]
  }
} expect 0

run onlyTheFreeCopyIsAvailable {
  some emma: Title | some disj c1, c2: Copy | some ann: Member {
    Title = emma and Copy = c1 + c2 and Member = ann
    no Reference and no Suspended and title = c1->emma + c2->emma and loans = ann->c1 and no holds
    available[emma] = c2
  }
} expect 1

run aQueueCanForm { some t: Member.loans.title | #holds.t = 2 } expect 1

check nobodyJumpsTheQueue { all m: Member, c: Copy | mayBorrow[m, c] implies no holds.(c.title) } expect 0

check loansAreNotAvailable { no available[Title] & Member.loans } expect 0
