// The calls of MiniSat that allocate.

#include "../guarded.h"

extern "C" {
struct minisat_solver_t;

minisat_solver_t* minisat_new();
int minisat_eliminate(minisat_solver_t*, int turn_off);
int minisat_newLit(minisat_solver_t*);
int minisat_addClause(minisat_solver_t*, int length, const int* literals);
int minisat_limited_solve(minisat_solver_t*, int length, const int* assumptions);

int assay_minisat_new(minisat_solver_t** solver, bool eliminates) {
    return guarded([=] {
        *solver = minisat_new();
        return eliminates ? 1 : minisat_eliminate(*solver, 1);
    });
}

int assay_minisat_new_literal(minisat_solver_t* solver) {
    return guarded([=] { return minisat_newLit(solver); });
}

int assay_minisat_add_clause(minisat_solver_t* solver, int length, const int* literals) {
    return guarded([=] { return minisat_addClause(solver, length, literals); });
}

int assay_minisat_solve(minisat_solver_t* solver, int length, const int* assumptions) {
    return guarded([=] { return minisat_limited_solve(solver, length, assumptions); });
}
}
