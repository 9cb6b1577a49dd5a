#pragma once

#include "tracker/unknowns.h"

namespace snhc {

/// Keeps each part of the face (head, mouth, eyes, ...) exactly at `held` unless the cost shows
/// that it has moved, and gives the other parts their best values. So a still face is still, and
/// since nothing is averaged over time, a moving one does not lag.
Unknowns steady(const Quadratic& cost, const Unknowns& held);

}  // namespace snhc
