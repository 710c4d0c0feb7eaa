// Alloy 5, in which a name may end in a prime.
sig Cell, Cell' {}
sig Grid { cells, cells': set Cell }

pred step[g, g': Grid] { g'.cells = g.cells' - g.cells and some Cell' }
