#pragma once

#include <cstddef>

#include "runtime/interval/vector_width.h"

/// Room for the values of a kernel that was compiled in pieces, which could overflow the stack. Each thread has its
/// own, and keeps it for its next call. This is the only symbol that a kernel refers to.
extern "C" hullfit::Lanes* hullfit_workspace(std::size_t count);
