// A lending library. Members borrow copies of titles, and queue for a title when they cannot have it now.
module library

sig Title {}

sig Copy { title: one Title }

// These stay in the reading room.
sig Reference in Copy {}

sig Member {
  loans: set Copy,
  holds: set Title
}

sig Suspended in Member {}

fact oneBorrowerAtATime {
  all c: Copy | lone loans.c
}

fact referenceCopiesStay {
  no Member.loans & Reference
}

fact oneCopyOfATitleEach {
  all m: Member, t: Title | lone m.loans & title.t
}

// The copies of a title that someone could take home now.
fun available[t: Title]: set Copy {
  title.t - Reference - Member.loans
}

// A hold is for a title that is out, and that the member does not have already.
fact holdsAreNeeded {
  all m: Member, t: m.holds {
    no available[t]
    t not in Member.loans.title
  }
}

fact suspensionCancelsHolds {
  no Suspended.holds
}

pred mayBorrow[m: Member, c: Copy] {
  m not in Suspended
  c in available[c.title]
  c.title not in m.loans.title
}
