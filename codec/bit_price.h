#pragma once

namespace snhc {

/// The harm e'Me (see Sensitivity) that is worth one bit. It grows with the square of the
/// coarseness, as the harm of a fixed step does.
constexpr float harm_of_bit(float coarseness) { return 3.9e-5F * coarseness * coarseness; }

}  // namespace snhc
