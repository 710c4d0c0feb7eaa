// Sharing in a tree of folders. Access given on a folder flows down to all that is inside it.
module folders

sig User {}

sig Folder {
  parent: lone Folder,
  owner: one User,
  guests: set User
}

one sig Root in Folder {}

// Guests of the folders above get no further than this.
sig Sealed in Folder {}

fact oneTree {
  no Root.parent
  all f: Folder - Root | Root in f.^parent
}

fact ownersAreNotGuests {
  no owner & guests
}

// The folders whose guests are let into this one.
fun sources[f: Folder]: set Folder {
  f.*(parent - Sealed -> Folder)
}

pred canWrite[u: User, f: Folder] {
  u in f.*parent.owner
}

pred canRead[u: User, f: Folder] {
  canWrite[u, f] or u in sources[f].guests
}

// Moving takes the right to write in both places, and must leave a tree.
pred canMove[u: User, f, destination: Folder] {
  f != Root
  canWrite[u, f.parent]
  canWrite[u, destination]
  f not in destination.^parent
}
