// A solver throws when memory runs out, and an exception must not reach Rust. After one, it is good only for deleting.

const int OUT_OF_MEMORY = -2;

template <class Call> static int guarded(Call call) {
    try {
        return call();
    } catch (...) {
        return OUT_OF_MEMORY;
    }
}
