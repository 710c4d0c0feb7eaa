// Tests of folders.als.

run nestedFolders {
  some ann: User | some disj top, work, notes: Folder {
    User = ann and Folder = top + work + notes
    Root = top and no Sealed and parent = work->top + notes->work
    owner = top->ann + work->ann + notes->ann and no guests
  }
} expect 1

run strayFolder {
  some ann: User | some disj top, work: Folder {
    User = ann and Folder = top + work
    Root = top and no Sealed and no parent and owner = top->ann + work->ann and no guests
  }
} expect 0

run rootInsideItself {
  some ann: User | some disj top, work: Folder {
    User = ann and Folder = top + work
    Root = top and no Sealed and parent = work->top + top->top and owner = top->ann + work->ann
    no guests
  }
} expect 0

run ownerAsGuest {
  some ann: User | some disj top, work: Folder {
    User = ann and Folder = top + work
    Root = top and no Sealed and parent = work->top and owner = top->ann + work->ann
    guests = work->ann
  }
} expect 0

run guestReadsBelow {
  some disj ann, bob: User | some disj top, work, notes: Folder {
    User = ann + bob and Folder = top + work + notes
    Root = top and no Sealed and parent = work->top + notes->work
    owner = top->ann + work->ann + notes->ann and guests = top->bob
    canRead[bob, notes]
  }
} expect 1

run guestReadsAbove {
  some disj ann, bob: User | some disj top, work: Folder {
    User = ann + bob and Folder = top + work
    Root = top and no Sealed and parent = work->top and owner = top->ann + work->ann
    guests = work->bob
    canRead[bob, top]
  }
} expect 0

run guestWrites {
  some disj ann, bob: User | some disj top, work: Folder {
    User = ann + bob and Folder = top + work
    Root = top and no Sealed and parent = work->top and owner = top->ann + work->ann
    guests = work->bob
    canWrite[bob, work]
  }
} expect 0

run guestReadsPastASeal {
  some disj ann, bob: User | some disj top, work, notes: Folder {
    User = ann + bob and Folder = top + work + notes
    Root = top and Sealed = work and parent = work->top + notes->work
    owner = top->ann + work->ann + notes->ann and guests = top->bob
    canRead[bob, notes]
  }
} expect 0

run guestOfASealedFolderReads {
  some disj ann, bob: User | some disj top, work, notes: Folder {
    User = ann + bob and Folder = top + work + notes
    Root = top and Sealed = work and parent = work->top + notes->work
    owner = top->ann + work->ann + notes->ann and guests = work->bob
    canRead[bob, notes]
  }
} expect 1

run ownerWritesPastASeal {
  some disj ann, bob: User | some disj top, work: Folder {
    User = ann + bob and Folder = top + work
    Root = top and Sealed = work and parent = work->top and owner = top->ann + work->bob and no guests
    canWrite[ann, work]
  }
} expect 1

run moveIntoASibling {
  some ann: User | some disj top, work, home: Folder {
    User = ann and Folder = top + work + home
    Root = top and no Sealed and parent = work->top + home->top
    owner = top->ann + work->ann + home->ann and no guests
    canMove[ann, work, home]
  }
} expect 1

run moveUp {
  some ann: User | some disj top, work, notes: Folder {
    User = ann and Folder = top + work + notes
    Root = top and no Sealed and parent = work->top + notes->work
    owner = top->ann + work->ann + notes->ann and no guests
    canMove[ann, notes, top]
  }
} expect 1

run moveTheRoot {
  some ann: User | some disj top, work: Folder {
    User = ann and Folder = top + work
    Root = top and no Sealed and parent = work->top and owner = top->ann + work->ann and no guests
    canMove[ann, top, work]
  }
} expect 0

run moveIntoAChild {
  some ann: User | some disj top, work, notes: Folder {
    User = ann and Folder = top + work + notes
    Root = top and no Sealed and parent = work->top + notes->work
    owner = top->ann + work->ann + notes->ann and no guests
    canMove[ann, work, notes]
  }
} expect 0

run moveIntoItself {
  some ann: User | some disj top, work: Folder {
    User = ann and Folder = top + work
    Root = top and no Sealed and parent = work->top and owner = top->ann + work->ann and no guests
    canMove[ann, work, work]
  }
} expect 0

run moveANestedFolderIntoItself {
  some disj ann, bob: User | some disj top, work, notes: Folder {
    User = ann + bob and Folder = top + work + notes
    Root = top and no Sealed and parent = work->top + notes->work
    owner = top->ann + work->bob + notes->bob and no guests
    canMove[bob, notes, notes]
  }
} expect 0

run moveOutOfAnothersFolder {
  some disj ann, bob: User | some disj top, work, home: Folder {
    User = ann + bob and Folder = top + work + home
    Root = top and no Sealed and parent = work->top + home->top
    owner = top->ann + work->bob + home->bob and no guests
    canMove[bob, work, home]
  }
} expect 0

run moveIntoAnothersFolder {
  some disj ann, bob: User | some disj top, work, notes: Folder {
    User = ann + bob and Folder = top + work + notes
    Root = top and no Sealed and parent = work->top + notes->work
    owner = top->ann + work->bob + notes->bob and no guests
    canMove[bob, notes, top]
  }
} expect 0

run someoneIsKeptOut { some u: User, f: Folder | not canRead[u, f] } expect 1

check writersCanRead { all u: User, f: Folder | canWrite[u, f] implies canRead[u, f] } expect 0

check movesLeaveNoCycle {
  all u: User, f, destination: Folder | canMove[u, f, destination] implies no iden & ^(parent ++ f -> destination)
} for 4 expect 0
