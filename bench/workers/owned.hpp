// The handles of pge, for C++.
#pragma once

#include <memory>

#include "worker.hpp"

extern "C" {
#include <pge.h>
}

namespace bench {

template <class Handle> using Owned = std::unique_ptr<Handle, void (*)(Handle *)>;

inline void check(pge_status status) {
    if (status != PGE_OK) throw std::runtime_error(pge_last_error());
}

template <class Handle, class Make, class... Inputs>
void create(Owned<Handle> &owner, Make make, Inputs... inputs) {
    Handle *handle = nullptr;
    check(make(inputs..., &handle));
    owner.reset(handle);
}

} // namespace bench
