// The calls of CaDiCaL that allocate.

#include "../guarded.h"

extern "C" {
struct CCaDiCaL;

CCaDiCaL* ccadical_init();
void ccadical_add(CCaDiCaL*, int literal);
void ccadical_assume(CCaDiCaL*, int literal);
int ccadical_limit2(CCaDiCaL*, const char* name, int limit);
void ccadical_set_terminate(CCaDiCaL*, void* state, int (*terminate)(void*));
int ccadical_solve(CCaDiCaL*);
int ccadical_val(CCaDiCaL*, int literal);
int ccadical_failed(CCaDiCaL*, int literal);

int assay_cadical_new(CCaDiCaL** solver) {
    return guarded([=] {
        *solver = ccadical_init();
        return 0;
    });
}

int assay_cadical_add_clause(CCaDiCaL* solver, int length, const int* literals) {
    return guarded([=] {
        for (int index = 0; index < length; index++) {
            ccadical_add(solver, literals[index]);
        }
        ccadical_add(solver, 0);
        return 0;
    });
}

int assay_cadical_solve(CCaDiCaL* solver, int length, const int* assumptions, int conflicts, void* state,
                        int (*terminate)(void*)) {
    return guarded([=] {
        ccadical_limit2(solver, "conflicts", conflicts);
        for (int index = 0; index < length; index++) {
            ccadical_assume(solver, assumptions[index]);
        }
        ccadical_set_terminate(solver, state, terminate);
        int answer = ccadical_solve(solver);
        ccadical_set_terminate(solver, nullptr, nullptr);
        // The first look at a solution or a conflict works all of it out, so later looks allocate nothing.
        if (answer == 10) {
            ccadical_val(solver, 1);
        } else if (answer == 20 && length > 0) {
            ccadical_failed(solver, assumptions[0]);
        }
        return answer;
    });
}
}
