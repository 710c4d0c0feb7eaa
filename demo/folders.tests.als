// Tests of folders.als.

run nestedFolders {
  some ann: User | some disj top, work, notes: Folder {
    User = ann  Folder = top + work + notes
    Root = top  no Sealed  parent = work->top + notes->work
    owner = top->ann + work->ann + notes->ann  no guests
  }
} expect 1

run strayFolder {
  some ann: User | some disj top, work: Folder {
    User = ann  Folder = top + work
    Root = top  no Sealed  no parent  owner = top->ann + work->ann  no guests
  }
} expect 0

run rootInsideItself {
  some ann: User | some disj top, work: Folder {
    User = ann  Folder = top + work
    Root = top  no Sealed  parent = work->top + top->top  owner = top->ann + work->ann
    no guests
  }
} expect 0

run ownerAsGuest {
  some ann: User | some disj top, work: Folder {
    User = ann  Folder = top + work
    Root = top  no Sealed  parent = work->top  owner = top->ann + work->ann
    guests = work->ann
  }
} expect 0

run guestReadsBelow {
  some disj ann, bob: User | some disj top, work, notes: Folder {
    User = ann + bob  Folder = top + work + notes
    Root = top  no Sealed  parent = work->top + notes->work
    owner = top->ann + work->ann + notes->ann  guests = top->bob
    canRead[bob, notes]
  }
} expect 1

run guestReadsAbove {
  some disj ann, bob: User | some disj top, work: Folder {
    User = ann + bob  Folder = top + work
    Root = top  no Sealed  parent = work->top  owner = top->ann + work->ann
    guests = work->bob
    canRead[bob, top]
  }
} expect 0

run guestWrites {
  some disj ann, bob: User | some disj top, work: Folder {
    User = ann + bob  Folder = top + work
    Root = top  no Sealed  parent = work->top  owner = top->ann + work->ann
    guests = work->bob
    canWrite[bob, work]
  }
} expect 0

run guestReadsPastASeal {
  some disj ann, bob: User | some disj top, work, notes: Folder {
    User = ann + bob  Folder = top + work + notes
    Root = top  Sealed = work  parent = work->top + notes->work
    owner = top->ann + work->ann + notes->ann  guests = top->bob
    canRead[bob, notes]
  }
} expect 0

run guestOfASealedFolderReads {
  some disj ann, bob: User | some disj top, work, notes: Folder {
    User = ann + bob  Folder = top + work + notes
    Root = top  Sealed = work  parent = work->top + notes->work
    owner = top->ann + work->ann + notes->ann  guests = work->bob
    canRead[bob, notes]
  }
} expect 1

run ownerWritesPastASeal {
  some disj ann, bob: User | some disj top, work: Folder {
    User = ann + bob  Folder = top + work
    Root = top  Sealed = work  parent = work->top  owner = top->ann + work->bob  no guests
    canWrite[ann, work]
  }
} expect 1

run moveIntoASibling {
  some ann: User | some disj top, work, home: Folder {
    User = ann  Folder = top + work + home
    Root = top  no Sealed  parent = work->top + home->top
    owner = top->ann + work->ann + home->ann  no guests
    canMove[ann, work, home]
  }
} expect 1

run moveUp {
  some ann: User | some disj top, work, notes: Folder {
    User = ann  Folder = top + work + notes
    Root = top  no Sealed  parent = work->top + notes->work
    owner = top->ann + work->ann + notes->ann  no guests
    canMove[ann, notes, top]
  }
} expect 1

run moveTheRoot {
  some ann: User | some disj top, work: Folder {
    User = ann  Folder = top + work
    Root = top  no Sealed  parent = work->top  owner = top->ann + work->ann  no guests
    canMove[ann, top, work]
  }
} expect 0

run moveIntoAChild {
  some ann: User | some disj top, work, notes: Folder {
    User = ann  Folder = top + work + notes
    Root = top  no Sealed  parent = work->top + notes->work
    owner = top->ann + work->ann + notes->ann  no guests
    canMove[ann, work, notes]
  }
} expect 0

run moveIntoItself {
  some ann: User | some disj top, work: Folder {
    User = ann  Folder = top + work
    Root = top  no Sealed  parent = work->top  owner = top->ann + work->ann  no guests
    canMove[ann, work, work]
  }
} expect 0

run moveANestedFolderIntoItself {
  some disj ann, bob: User | some disj top, work, notes: Folder {
    User = ann + bob  Folder = top + work + notes
    Root = top  no Sealed  parent = work->top + notes->work
    owner = top->ann + work->bob + notes->bob  no guests
    canMove[bob, notes, notes]
  }
} expect 0

run moveOutOfAnothersFolder {
  some disj ann, bob: User | some disj top, work, home: Folder {
    User = ann + bob  Folder = top + work + home
    Root = top  no Sealed  parent = work->top + home->top
    owner = top->ann + work->bob + home->bob  no guests
    canMove[bob, work, home]
  }
} expect 0

run moveIntoAnothersFolder {
  some disj ann, bob: User | some disj top, work, notes: Folder {
    User = ann + bob  Folder = top + work + notes
    Root = top  no Sealed  parent = work->top + notes->work
    owner = top->ann + work->bob + notes->bob  no guests
    canMove[bob, notes, top]
  }
} expect 0

run someoneIsKeptOut { some u: User, f: Folder | not canRead[u, f] } expect 1

check writersCanRead { all u: User, f: Folder | canWrite[u, f] implies canRead[u, f] } expect 0

check movesLeaveNoCycle {
  all u: User, f, destination: Folder | canMove[u, f, destination] implies no iden & ^(parent ++ f -> destination)
} for 4 expect 0
