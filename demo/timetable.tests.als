// Tests of timetable.als.

run oneLesson {
  some nine: Period | some red: Class | some r1: Room | some kay: Teacher | some art: Lesson {
    Period = nine  Class = red  Room = r1  Teacher = kay  Lesson = art
    no Lab  no Practical  no away  period = art->nine  room = art->r1  teacher = art->kay
    classes = art->red
  }
} expect 1

run jointLesson {
  some nine: Period | some disj red, blue: Class | some r1: Room |
  some kay: Teacher | some art: Lesson {
    Period = nine  Class = red + blue  Room = r1  Teacher = kay  Lesson = art
    no Lab  no Practical  no away  period = art->nine  room = art->r1  teacher = art->kay
    classes = art->red + art->blue
  }
} expect 1

run lessonWithoutAClass {
  some nine: Period | some r1: Room | some kay: Teacher | some art: Lesson {
    Period = nine  no Class  Room = r1  Teacher = kay  Lesson = art
    no Lab  no Practical  no away  period = art->nine  room = art->r1  teacher = art->kay
    no classes
  }
} expect 0

run oneAfterTheOther {
  some disj nine, ten: Period | some red: Class | some r1: Room |
  some kay: Teacher | some disj art, math: Lesson {
    Period = nine + ten  Class = red  Room = r1  Teacher = kay  Lesson = art + math
    no Lab  no Practical  no away  period = art->nine + math->ten
    room = art->r1 + math->r1  teacher = art->kay + math->kay
    classes = art->red + math->red
  }
} expect 1

run sideBySide {
  some nine: Period | some disj red, blue: Class | some disj r1, r2: Room |
  some disj kay, lee: Teacher | some disj art, math: Lesson {
    Period = nine  Class = red + blue  Room = r1 + r2  Teacher = kay + lee  Lesson = art + math
    no Lab  no Practical  no away  period = art->nine + math->nine
    room = art->r1 + math->r2  teacher = art->kay + math->lee
    classes = art->red + math->blue
  }
} expect 1

run roomBookedTwice {
  some nine: Period | some disj red, blue: Class | some r1: Room |
  some disj kay, lee: Teacher | some disj art, math: Lesson {
    Period = nine  Class = red + blue  Room = r1  Teacher = kay + lee  Lesson = art + math
    no Lab  no Practical  no away  period = art->nine + math->nine
    room = art->r1 + math->r1  teacher = art->kay + math->lee
    classes = art->red + math->blue
  }
} expect 0

run classBookedTwice {
  some nine: Period | some disj red, blue: Class | some disj r1, r2: Room |
  some disj kay, lee: Teacher | some disj art, math: Lesson {
    Period = nine  Class = red + blue  Room = r1 + r2  Teacher = kay + lee  Lesson = art + math
    no Lab  no Practical  no away  period = art->nine + math->nine
    room = art->r1 + math->r2  teacher = art->kay + math->lee
    classes = art->red + math->red + math->blue
  }
} expect 0

run teacherBookedTwice {
  some nine: Period | some disj red, blue: Class | some disj r1, r2: Room |
  some kay: Teacher | some disj art, math: Lesson {
    Period = nine  Class = red + blue  Room = r1 + r2  Teacher = kay  Lesson = art + math
    no Lab  no Practical  no away  period = art->nine + math->nine
    room = art->r1 + math->r2  teacher = art->kay + math->kay
    classes = art->red + math->blue
  }
} expect 0

run sharedTeacherIsCompatible {
  some disj nine, ten: Period | some disj red, blue: Class | some disj r1, r2: Room |
  some kay: Teacher | some disj art, math: Lesson {
    Period = nine + ten  Class = red + blue  Room = r1 + r2  Teacher = kay  Lesson = art + math
    no Lab  no Practical  no away  period = art->nine + math->ten
    room = art->r1 + math->r2  teacher = art->kay + math->kay
    classes = art->red + math->blue
    compatible[art, math]
  }
} expect 0

run nothingSharedIsCompatible {
  some disj nine, ten: Period | some disj red, blue: Class | some disj r1, r2: Room |
  some disj kay, lee: Teacher | some disj art, math: Lesson {
    Period = nine + ten  Class = red + blue  Room = r1 + r2  Teacher = kay + lee  Lesson = art + math
    no Lab  no Practical  no away  period = art->nine + math->ten
    room = art->r1 + math->r2  teacher = art->kay + math->lee
    classes = art->red + math->blue
    compatible[art, math]
  }
} expect 1

run teacherIsAway {
  some nine: Period | some red: Class | some r1: Room | some kay: Teacher | some art: Lesson {
    Period = nine  Class = red  Room = r1  Teacher = kay  Lesson = art
    no Lab  no Practical  away = kay->nine  period = art->nine  room = art->r1
    teacher = art->kay  classes = art->red
  }
} expect 0

run teacherIsAwayLater {
  some disj nine, ten: Period | some red: Class | some r1: Room |
  some kay: Teacher | some art: Lesson {
    Period = nine + ten  Class = red  Room = r1  Teacher = kay  Lesson = art
    no Lab  no Practical  away = kay->ten  period = art->nine  room = art->r1
    teacher = art->kay  classes = art->red
  }
} expect 1

run practicalInALab {
  some nine: Period | some red: Class | some r1: Room | some kay: Teacher | some art: Lesson {
    Period = nine  Class = red  Room = r1  Teacher = kay  Lesson = art
    Lab = r1  Practical = art  no away  period = art->nine  room = art->r1
    teacher = art->kay  classes = art->red
  }
} expect 1

run practicalInAClassroom {
  some nine: Period | some red: Class | some disj r1, r2: Room |
  some kay: Teacher | some art: Lesson {
    Period = nine  Class = red  Room = r1 + r2  Teacher = kay  Lesson = art
    Lab = r2  Practical = art  no away  period = art->nine  room = art->r1
    teacher = art->kay  classes = art->red
  }
} expect 0

run oneRoomIsFree {
  some nine: Period | some red: Class | some disj r1, r2: Room |
  some kay: Teacher | some art: Lesson {
    Period = nine  Class = red  Room = r1 + r2  Teacher = kay  Lesson = art
    no Lab  no Practical  no away  period = art->nine  room = art->r1  teacher = art->kay
    classes = art->red
    freeRooms[nine] = r2
  }
} expect 1

run idleTeacherCovers {
  some nine: Period | some red: Class | some r1: Room |
  some disj kay, lee: Teacher | some art: Lesson {
    Period = nine  Class = red  Room = r1  Teacher = kay + lee  Lesson = art
    no Lab  no Practical  no away  period = art->nine  room = art->r1  teacher = art->kay
    classes = art->red
    canCover[lee, art]
  }
} expect 1

run absentTeacherCovers {
  some nine: Period | some red: Class | some r1: Room |
  some disj kay, lee: Teacher | some art: Lesson {
    Period = nine  Class = red  Room = r1  Teacher = kay + lee  Lesson = art
    no Lab  no Practical  away = lee->nine  period = art->nine  room = art->r1
    teacher = art->kay  classes = art->red
    canCover[lee, art]
  }
} expect 0

run busyTeacherCovers {
  some nine: Period | some disj red, blue: Class | some disj r1, r2: Room |
  some disj kay, lee: Teacher | some disj art, math: Lesson {
    Period = nine  Class = red + blue  Room = r1 + r2  Teacher = kay + lee  Lesson = art + math
    no Lab  no Practical  no away  period = art->nine + math->nine
    room = art->r1 + math->r2  teacher = art->kay + math->lee
    classes = art->red + math->blue
    canCover[lee, art]
  }
} expect 0

run aFullHouse { #Room = 3 and some p: Period | no freeRooms[p] } expect 1

check nobodyCoversTheirOwnLesson { no l: Lesson | canCover[l.teacher, l] } expect 0

check enoughTeachers { all p: Period | #period.p =< #Teacher } expect 0
