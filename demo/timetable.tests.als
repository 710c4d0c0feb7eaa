// Tests of timetable.als.

run oneLesson {
  some nine: Period | some red: Class | some r1: Room | some kay: Teacher | some art: Lesson {
    Period = nine and Class = red and Room = r1 and Teacher = kay and Lesson = art
    no Lab and no Practical and no away and period = art->nine and room = art->r1 and teacher = art->kay
    classes = art->red
  }
} expect 1

run jointLesson {
  some nine: Period | some disj red, blue: Class | some r1: Room |
  some kay: Teacher | some art: Lesson {
    Period = nine and Class = red + blue and Room = r1 and Teacher = kay and Lesson = art
    no Lab and no Practical and no away and period = art->nine and room = art->r1 and teacher = art->kay
    classes = art->red + art->blue
  }
} expect 1

run lessonWithoutAClass {
  some nine: Period | some r1: Room | some kay: Teacher | some art: Lesson {
    Period = nine and no Class and Room = r1 and Teacher = kay and Lesson = art
    no Lab and no Practical and no away and period = art->nine and room = art->r1 and teacher = art->kay
    no classes
  }
} expect 0

run oneAfterTheOther {
  some disj nine, ten: Period | some red: Class | some r1: Room |
  some kay: Teacher | some disj art, math: Lesson {
    Period = nine + ten and Class = red and Room = r1 and Teacher = kay and Lesson = art + math
    no Lab and no Practical and no away and period = art->nine + math->ten
    room = art->r1 + math->r1 and teacher = art->kay + math->kay
    classes = art->red + math->red
  }
} expect 1

run sideBySide {
  some nine: Period | some disj red, blue: Class | some disj r1, r2: Room |
  some disj kay, lee: Teacher | some disj art, math: Lesson {
    Period = nine and Class = red + blue and Room = r1 + r2 and Teacher = kay + lee and Lesson = art + math
    no Lab and no Practical and no away and period = art->nine + math->nine
    room = art->r1 + math->r2 and teacher = art->kay + math->lee
    classes = art->red + math->blue
  }
} expect 1

run roomBookedTwice {
  some nine: Period | some disj red, blue: Class | some r1: Room |
  some disj kay, lee: Teacher | some disj art, math: Lesson {
    Period = nine and Class = red + blue and Room = r1 and Teacher = kay + lee and Lesson = art + math
    no Lab and no Practical and no away and period = art->nine + math->nine
    room = art->r1 + math->r1 and teacher = art->kay + math->lee
    classes = art->red + math->blue
  }
} expect 0

run classBookedTwice {
  some nine: Period | some disj red, blue: Class | some disj r1, r2: Room |
  some disj kay, lee: Teacher | some disj art, math: Lesson {
    Period = nine and Class = red + blue and Room = r1 + r2 and Teacher = kay + lee and Lesson = art + math
    no Lab and no Practical and no away and period = art->nine + math->nine
    room = art->r1 + math->r2 and teacher = art->kay + math->lee
    classes = art->red + math->red + math->blue
  }
} expect 0

run teacherBookedTwice {
  some nine: Period | some disj red, blue: Class | some disj r1, r2: Room |
  some kay: Teacher | some disj art, math: Lesson {
    Period = nine and Class = red + blue and Room = r1 + r2 and Teacher = kay and Lesson = art + math
    no Lab and no Practical and no away and period = art->nine + math->nine
    room = art->r1 + math->r2 and teacher = art->kay + math->kay
    classes = art->red + math->blue
  }
} expect 0

run sharedTeacherIsCompatible {
  some disj nine, ten: Period | some disj red, blue: Class | some disj r1, r2: Room |
  some kay: Teacher | some disj art, math: Lesson {
    Period = nine + ten and Class = red + blue and Room = r1 + r2 and Teacher = kay and Lesson = art + math
    no Lab and no Practical and no away and period = art->nine + math->ten
    room = art->r1 + math->r2 and teacher = art->kay + math->kay
    classes = art->red + math->blue
    compatible[art, math]
  }
} expect 0

run nothingSharedIsCompatible {
  some disj nine, ten: Period | some disj red, blue: Class | some disj r1, r2: Room |
  some disj kay, lee: Teacher | some disj art, math: Lesson {
    Period = nine + ten and Class = red + blue and Room = r1 + r2 and Teacher = kay + lee and Lesson = art + math
    no Lab and no Practical and no away and period = art->nine + math->ten
    room = art->r1 + math->r2 and teacher = art->kay + math->lee
    classes = art->red + math->blue
    compatible[art, math]
  }
} expect 1

run teacherIsAway {
  some nine: Period | some red: Class | some r1: Room | some kay: Teacher | some art: Lesson {
    Period = nine and Class = red and Room = r1 and Teacher = kay and Lesson = art
    no Lab and no Practical and away = kay->nine and period = art->nine and room = art->r1
    teacher = art->kay and classes = art->red
  }
} expect 0

run teacherIsAwayLater {
  some disj nine, ten: Period | some red: Class | some r1: Room |
  some kay: Teacher | some art: Lesson {
    Period = nine + ten and Class = red and Room = r1 and Teacher = kay and Lesson = art
    no Lab and no Practical and away = kay->ten and period = art->nine and room = art->r1
    teacher = art->kay and classes = art->red
  }
} expect 1

run practicalInALab {
  some nine: Period | some red: Class | some r1: Room | some kay: Teacher | some art: Lesson {
    Period = nine and Class = red and Room = r1 and Teacher = kay and Lesson = art
    Lab = r1 and Practical = art and no away and period = art->nine and room = art->r1
    teacher = art->kay and classes = art->red
  }
} expect 1

run practicalInAClassroom {
  some nine: Period | some red: Class | some disj r1, r2: Room |
  some kay: Teacher | some art: Lesson {
    Period = nine and Class = red and Room = r1 + r2 and Teacher = kay and Lesson = art
    Lab = r2 and Practical = art and no away and period = art->nine and room = art->r1
    teacher = art->kay and classes = art->red
  }
} expect 0

run oneRoomIsFree {
  some nine: Period | some red: Class | some disj r1, r2: Room |
  some kay: Teacher | some art: Lesson {
    Period = nine and Class = red and Room = r1 + r2 and Teacher = kay and Lesson = art
    no Lab and no Practical and no away and period = art->nine and room = art->r1 and teacher = art->kay
    classes = art->red
    freeRooms[nine] = r2
  }
} expect 1

run idleTeacherCovers {
  some nine: Period | some red: Class | some r1: Room |
  some disj kay, lee: Teacher | some art: Lesson {
    Period = nine and Class = red and Room = r1 and Teacher = kay + lee and Lesson = art
    no Lab and no Practical and no away and period = art->nine and room = art->r1 and teacher = art->kay
    classes = art->red
    canCover[lee, art]
  }
} expect 1

run absentTeacherCovers {
  some nine: Period | some red: Class | some r1: Room |
  some disj kay, lee: Teacher | some art: Lesson {
    Period = nine and Class = red and Room = r1 and Teacher = kay + lee and Lesson = art
    no Lab and no Practical and away = lee->nine and period = art->nine and room = art->r1
    teacher = art->kay and classes = art->red
    canCover[lee, art]
  }
} expect 0

run busyTeacherCovers {
  some nine: Period | some disj red, blue: Class | some disj r1, r2: Room |
  some disj kay, lee: Teacher | some disj art, math: Lesson {
    Period = nine and Class = red + blue and Room = r1 + r2 and Teacher = kay + lee and Lesson = art + math
    no Lab and no Practical and no away and period = art->nine + math->nine
    room = art->r1 + math->r2 and teacher = art->kay + math->lee
    classes = art->red + math->blue
    canCover[lee, art]
  }
} expect 0

run aFullHouse { #Room = 3 and some p: Period | no freeRooms[p] } expect 1

check nobodyCoversTheirOwnLesson { no l: Lesson | canCover[l.teacher, l] } expect 0

check enoughTeachers { all p: Period | #period.p =< #Teacher } expect 0
