// A school timetable. Each lesson brings a teacher and some classes together in a room for one period.
module timetable

sig Period {}

sig Class {}

sig Room {}

sig Lab in Room {}

sig Teacher { away: set Period }

sig Lesson {
  period: one Period,
  room: one Room,
  teacher: one Teacher,
  classes: some Class
}

sig Practical in Lesson {}

// Two lessons that can be held at the same time.
pred compatible[a, b: Lesson] {
  a.room != b.room
  no a.classes & b.classes
}

fact noClashes {
  all disj a, b: Lesson | a.period = b.period implies compatible[a, b]
}

fact teachersArePresent {
  all l: Lesson | l.period not in l.teacher.away
}

fact practicalsNeedALab {
  Practical.room in Lab
}

fun freeRooms[p: Period]: set Room {
  Room - period.p.room
}

// Someone who is in school and has nothing else to teach can stand in.
pred canCover[t: Teacher, l: Lesson] {
  l.period not in t.away + teacher.t.period
}
